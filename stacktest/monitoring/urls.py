from django.urls import path

from stacktest.monitoring.views import events, logs, monitors, reports, units

app_name = "monitoring"
urlpatterns = [
    path("units/<int:pk>/monitoring/", units.overview, name="unit"),
    path("units/<int:pk>/monitoring/judge/", units.judge_again, name="judge"),
    path("units/<int:pk>/monitoring/jobs/", units.judging, name="judging"),
    path("units/<int:pk>/monitoring/choices/", units.choices, name="choices"),
    path("units/<int:pk>/monitoring/limits/", units.limits, name="limits"),
    path("units/<int:pk>/monitoring/limits/new/", units.add_limit, name="add_limit"),
    path("typed-limits/<int:pk>/edit/", units.edit_limit, name="edit_limit"),
    path("typed-limits/<int:pk>/remove/", units.remove_limit, name="remove_limit"),
    path("units/<int:pk>/monitoring/logs/", logs.logs, name="logs"),
    path("monitor-logs/<int:pk>/", logs.log_import, name="import"),
    path("monitor-logs/<int:pk>/columns/", logs.columns, name="columns"),
    path("monitor-logs/<int:pk>/differences/", logs.settle, name="settle"),
    path("monitor-logs/<int:pk>/discard/", logs.discard, name="discard"),
    path("monitor-logs/<int:pk>/progress/", logs.progress, name="progress"),
    path("monitor-logs/<int:pk>/original/", logs.original, name="original"),
    path("monitors/<int:pk>/", monitors.monitor, name="monitor"),
    path("monitors/<int:pk>/hours/<int:ending>/", monitors.hours, name="hours"),
    path("monitors/<int:pk>/edit/", monitors.edit_monitor, name="edit_monitor"),
    path("monitors/<int:pk>/remove/", monitors.remove_monitor, name="remove_monitor"),
    path("monitors/<int:pk>/remove-readings/", monitors.remove_readings, name="remove_readings"),
    path("units/<int:pk>/monitoring/events/", events.events, name="events"),
    path("units/<int:pk>/monitoring/events/new/", events.add_event, name="add_event"),
    path("events/<int:pk>/", events.event, name="event"),
    path("events/<int:pk>/times/", events.edit_times, name="event_times"),
    path("events/<int:pk>/hours/", events.worst_hours, name="event_hours"),
    path("events/<int:pk>/remove/", events.remove_event, name="remove_event"),
    path("units/<int:pk>/periodic-reports/new/", reports.add_report, name="add_report"),
    path("periodic-reports/<int:pk>/", reports.report, name="report"),
    path("periodic-reports/<int:pk>/edit/", reports.edit_report, name="edit_report"),
]
