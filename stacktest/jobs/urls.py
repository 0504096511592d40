from django.urls import path

from stacktest.jobs import views

app_name = "jobs"
urlpatterns = [path("jobs/<int:pk>/", views.progress, name="job")]
