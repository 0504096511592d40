from django.urls import path

from stacktest.equipment import views

app_name = "equipment"
urlpatterns = [
    path("equipment/", views.item_list, name="list"),
    path("equipment/add/", views.add_item, name="add"),
    path("equipment/<int:pk>/", views.item_page, name="item"),
    path("equipment/<int:pk>/edit/", views.edit_item, name="edit"),
    path("equipment/<int:pk>/calibrate/", views.calibrate, name="calibrate"),
    path("calibrations/<int:pk>/withdraw/", views.withdraw, name="withdraw"),
    path("calibrations/<int:pk>/certificate/", views.certificate, name="certificate"),
    path("tests/<int:pk>/runs/<slug:key>/equipment/", views.pick, name="pick"),
    path("tests/<int:pk>/runs/<slug:key>/copy-set-up/", views.copy_set_up, name="copy_set_up"),
]
