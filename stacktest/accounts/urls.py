from django.urls import path

from stacktest.accounts import views

app_name = "accounts"
urlpatterns = [
    path("organisation/", views.organisation, name="organisation"),
]
