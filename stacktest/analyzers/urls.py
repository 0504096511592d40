from django.urls import path

from stacktest.analyzers import views

app_name = "analyzers"
urlpatterns = [
    path("tests/<int:pk>/analyzer-days/add/", views.add_day, name="add"),
    path("tests/<int:pk>/analyzer-days/<int:day>/", views.analyzer_day, name="day"),
    path("tests/<int:pk>/analyzer-days/<int:day>/rows/", views.log_rows, name="rows"),
]
