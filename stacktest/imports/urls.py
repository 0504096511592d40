from django.urls import path

from stacktest.imports import views

app_name = "imports"
urlpatterns = [
    path("import/<slug:kind>/<int:pk>/", views.start, name="start"),
    path("import/<slug:kind>/<int:pk>/blank/", views.blank, name="blank"),
    path("uploads/<int:pk>/", views.preview, name="preview"),
    path("uploads/<int:pk>/original/", views.original, name="original"),
]
