from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.api.models import Token
from stacktest.api.reference import arranged
from stacktest.api.root import api
from stacktest.api.services import make_token, revoke
from stacktest.web.forms import posted
from stacktest.web.pages import Link


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name", "may_upload"]


@never_cache
def tokens(request: Request) -> HttpResponse:
    form = TokenForm(*posted(request))
    context = {
        "form": form,
        "secret": make_token(request.user, **form.cleaned_data) if form.is_valid() else "",
        "tokens": Token.objects.visible_to(request.user).select_related("user").order_by("pk"),
        "site_url": settings.SITE_URL,
        "crumbs": [Link("Your details and sign-in", reverse("accounts:profile"))],
    }
    return render(request, "api/tokens.html", context)


@require_POST
def revoke_token(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token.objects.visible_to(request.user), pk=pk)
    revoke(request.user, token)
    messages.success(request, f"{token} no longer works.")
    return redirect("api:tokens")


@login_not_required
def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "api/reference.html", arranged(api.get_openapi_schema(path_prefix=request.path)))
