from django.urls import path

from stacktest.reports.views import builds

app_name = "reports"
urlpatterns = [
    path("documents/<int:pk>/report/", builds.report, name="report"),
    path("submissions/<int:pk>/build/", builds.build_revision, name="build_revision"),
    path("builds/<int:pk>/", builds.progress, name="progress"),
    path("built-files/<int:pk>/", builds.download, name="file"),
]
