from django.urls import path

from stacktest.filings import views

app_name = "filings"
urlpatterns = [
    path("filings/", views.filings, name="list"),
    path("filings/<int:pk>/", views.filing, name="filing"),
    path("filings/<int:pk>/progress/", views.progress, name="progress"),
    path("filings/<int:pk>/remove/", views.forget, name="forget"),
]
