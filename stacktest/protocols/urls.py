from django.urls import path

from stacktest.protocols.views import notices, protocols

PROTOCOL = "protocols/<int:pk>"

app_name = "protocols"
urlpatterns = [
    path("units/<int:pk>/protocols/add/", protocols.add, name="add"),
    path(f"{PROTOCOL}/", protocols.overview, name="protocol"),
    path(f"{PROTOCOL}/plan/", protocols.plan, name="plan"),
    path(f"{PROTOCOL}/limits/", protocols.LimitsEditor.as_view(), name="limits"),
    path(f"{PROTOCOL}/sections/<slug:key>/", protocols.section, name="section"),
    path(f"{PROTOCOL}/runs/add/", protocols.series, name="add_series"),
    path(f"{PROTOCOL}/runs/<int:series_pk>/", protocols.series, name="series"),
    path(f"{PROTOCOL}/runs/<int:series_pk>/remove/", protocols.remove_series, name="remove_series"),
    path(f"{PROTOCOL}/create-test/", protocols.create_test, name="create_test"),
    path("tests/<int:pk>/repeat/", protocols.repeat, name="repeat"),
    path("documents/<int:pk>/notices/add/", notices.add, name="add_notice"),
    path("notices/<int:pk>/", notices.letter, name="notice"),
    path("notices/<int:pk>/edit/", notices.edit, name="edit_notice"),
    path("units/<int:pk>/last-day/", notices.last_day, name="last_day"),
    path("submissions/<int:pk>/observe/", notices.observe, name="observe"),
]
