from django.urls import path

from stacktest.documents import views

app_name = "documents"
urlpatterns = [
    path("documents/<int:pk>/", views.open_document, name="open"),
    path("documents/<int:pk>/history/", views.history, name="history"),
    path("documents/<int:pk>/attachments/", views.attachments, name="attachments"),
    path("attachments/<int:pk>/", views.download_attachment, name="attachment"),
    path("attachments/<int:pk>/edit/", views.edit_attachment, name="edit_attachment"),
    path("attachments/<int:pk>/remove/", views.remove_attachment, name="remove_attachment"),
]
