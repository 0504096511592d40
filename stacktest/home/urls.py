from django.urls import path

from stacktest.home import views

urlpatterns = [
    path("", views.home, name="home"),
    path("documents/", views.search, name="search"),
    path("units/<int:pk>/", views.unit, name="unit"),
]
