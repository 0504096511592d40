from django.urls import path

from stacktest.editor import views

app_name = "editor"
urlpatterns = [path("unsent/", views.unsent, name="unsent")]
