from django.apps import AppConfig
from django.db.models.signals import post_delete, post_save


class TripsConfig(AppConfig):
    name = "stacktest.trips"

    def ready(self) -> None:
        from stacktest.runs.models import Test
        from stacktest.trips.models import TripTest
        from stacktest.trips.services import remove_empty_trip, start_trip_for_new_test

        post_save.connect(start_trip_for_new_test, Test)
        post_delete.connect(remove_empty_trip, TripTest)
