from django.db import migrations


def give_each_test_a_job(apps, schema_editor):
    Test, Trip, TripTest = (apps.get_model(name) for name in ("runs.Test", "trips.Trip", "trips.TripTest"))
    tests = list(Test.objects.filter(trip_link=None).order_by("pk").values_list("pk", "unit__facility", "organization"))
    trips = Trip.objects.bulk_create(
        (Trip(facility_id=facility, organization_id=organization) for _, facility, organization in tests), 500
    )
    TripTest.objects.bulk_create(
        (TripTest(trip=trip, test_id=test[0]) for trip, test in zip(trips, tests, strict=True)), 500
    )


class Migration(migrations.Migration):
    dependencies = [("trips", "0001_initial")]

    operations = [migrations.RunPython(give_each_test_a_job, migrations.RunPython.noop)]
