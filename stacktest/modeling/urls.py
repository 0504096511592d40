from django.urls import path

from stacktest.modeling.views import limits, modelling

app_name = "modeling"
urlpatterns = [
    path("units/<int:pk>/modelling/add/", modelling.add, name="add_modelling"),
    path("modelling/<int:pk>/", modelling.overview, name="modelling"),
    path("modelling/<int:pk>/edit/", modelling.edit, name="edit_modelling"),
    path("modelling/<int:pk>/entries/", modelling.EntriesEditor.as_view(), name="entries"),
    path("modelling/<int:pk>/figure/", modelling.figure, name="figure"),
    path("modelling/<int:pk>/read/", modelling.read, name="read"),
    path("modelling/<int:pk>/read/<int:attachment>/", modelling.questions, name="questions"),
    path("modelling/<int:pk>/type-instead/", modelling.type_instead, name="type_instead"),
    path("modelling/<int:pk>/take-into/<int:test>/", modelling.take, name="take"),
    path("units/<int:pk>/sludge-limits/add/", limits.add, name="add_limits"),
    path("sludge-limits/<int:pk>/", limits.overview, name="limits"),
    path("sludge-limits/<int:pk>/edit/", limits.edit, name="edit_limits"),
    path("sludge-limits/<int:pk>/figure/", limits.figure, name="limits_figure"),
    path("units/<int:pk>/site-changes/", limits.site_changes, name="site_changes"),
    path("site-changes/<int:pk>/remove/", limits.remove_site_change, name="remove_site_change"),
]
