from django.urls import path

from stacktest.demo import views

urlpatterns = [path("demo/<slug:role>/", views.sign_in, name="demo_sign_in")]
