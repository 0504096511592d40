from django.urls import path

from stacktest.reports.views import builds, cedri, text

app_name = "reports"
urlpatterns = [
    path("documents/<int:pk>/report/", builds.report, name="report"),
    path("submissions/<int:pk>/build/", builds.build_revision, name="build_revision"),
    path("builds/<int:pk>/", builds.progress, name="progress"),
    path("built-files/<int:pk>/", builds.download, name="file"),
    path("tests/<int:pk>/report/text/", text.sections, name="sections"),
    path("tests/<int:pk>/report/text/<slug:key>/", text.edit_section, name="section"),
    path("tests/<int:pk>/report/confidential/", text.confidential, name="confidential"),
    path("tests/<int:pk>/report/cedri/", cedri.cedri, name="cedri"),
    path("receipts/<int:pk>/", cedri.receipt_file, name="receipt"),
    path("receipts/<int:pk>/remove/", cedri.remove_receipt, name="remove_receipt"),
    path("ert-schema/", cedri.schema, name="schema"),
]
