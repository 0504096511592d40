from django.urls import path

from stacktest.modeling.views import limits, modeling

app_name = "modeling"
urlpatterns = [
    path("units/<int:pk>/modeling/add/", modeling.add, name="add_modeling"),
    path("modeling/<int:pk>/", modeling.overview, name="modeling"),
    path("modeling/<int:pk>/edit/", modeling.edit, name="edit_modeling"),
    path("modeling/<int:pk>/entries/", modeling.EntriesEditor.as_view(), name="entries"),
    path("modeling/<int:pk>/figure/", modeling.figure, name="figure"),
    path("modeling/<int:pk>/read/", modeling.read, name="read"),
    path("modeling/<int:pk>/read/<int:attachment>/", modeling.questions, name="questions"),
    path("modeling/<int:pk>/type-instead/", modeling.type_instead, name="type_instead"),
    path("modeling/<int:pk>/take-into/<int:test>/", modeling.take, name="take"),
    path("units/<int:pk>/sludge-limits/add/", limits.add, name="add_limits"),
    path("sludge-limits/<int:pk>/", limits.overview, name="limits"),
    path("sludge-limits/<int:pk>/edit/", limits.edit, name="edit_limits"),
    path("sludge-limits/<int:pk>/figure/", limits.figure, name="limits_figure"),
    path("units/<int:pk>/site-changes/", limits.site_changes, name="site_changes"),
    path("site-changes/<int:pk>/remove/", limits.remove_site_change, name="remove_site_change"),
]
