from django.urls import path

from stacktest.trips.views import documents, trips

JOB = "jobs/<int:pk>"

app_name = "trips"
urlpatterns = [
    path("units/<int:pk>/clone/", trips.clone_unit, name="clone_unit"),
    path("tests/<int:pk>/clone/", trips.clone_test, name="clone_test"),
    path(f"{JOB}/", trips.overview, name="trip"),
    path(f"{JOB}/edit/", trips.edit, name="edit"),
    path(f"{JOB}/history/", trips.history, name="history"),
    path(f"{JOB}/tests/add/", trips.add_tests, name="add_tests"),
    path(f"{JOB}/tests/<int:test_pk>/take-out/", trips.take_out, name="take_out"),
    path(f"{JOB}/protocol/edit/", documents.write_protocol, name="write_protocol"),
    path(f"{JOB}/notice/edit/", documents.write_notice, name="write_notice"),
    path(f"{JOB}/<slug:document_type>/", documents.documents_page, name="documents"),
    path(f"{JOB}/<slug:document_type>/<slug:step>/", documents.step_page, name="step"),
    path("job-pdfs/<int:pk>/", documents.progress, name="progress"),
    path("job-pdfs/<int:pk>/<slug:copy>/", documents.download, name="download"),
]
