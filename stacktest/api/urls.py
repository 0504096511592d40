from django.contrib.auth.decorators import login_not_required
from django.urls import include, path

from stacktest.api import records, transfers, views
from stacktest.api.root import api

api.add_router("", records.router)
api.add_router("", transfers.router)
_routes, _, _namespace = api.urls
# They take a token in place of a session.
for _route in _routes:
    if _route.callback:
        login_not_required(_route.callback)

_pages = [
    path("profile/tokens/", views.tokens, name="tokens"),
    path("profile/tokens/<int:pk>/revoke/", views.revoke_token, name="revoke"),
    path("api/v1/", views.reference, name="reference"),
]
urlpatterns = [path("", include((_pages, "api"))), path("api/v1/", include((_routes, _namespace)))]
