from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from stacktest.accounts.models import User
from stacktest.demo.people import email_of


@login_not_required
@require_POST
def sign_in(request: HttpRequest, role: str) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    login(request, get_object_or_404(User, email=email_of(role), is_active=True))
    return redirect("home")
