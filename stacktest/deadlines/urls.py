from django.urls import path

from stacktest.deadlines.views import lists, terms

app_name = "deadlines"
urlpatterns = [
    path("deadlines/", lists.listing, name="list"),
    path("deadlines/deadlines.csv", lists.export, {"ending": "csv"}, name="csv"),
    path("deadlines/deadlines.xlsx", lists.export, {"ending": "xlsx"}, name="xlsx"),
    path("deadlines/reminders/", lists.subscription, name="subscription"),
    path("calendar/deadlines.ics", lists.feed, name="feed"),
    path("deadlines/<int:pk>/", terms.deadline, name="deadline"),
    path("deadlines/<int:pk>/remove-extension/", terms.remove_extension, name="remove_extension"),
    path("deadlines/day-counts/", terms.agency_terms, name="agency_terms"),
    path("deadlines/day-counts/<slug:rule>/", terms.rule_terms, name="rule_terms"),
    path("units/<int:pk>/day-counts/", terms.unit_terms, name="terms"),
]
