from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from stacktest.accounts.forms import ProfileForm
from stacktest.accounts.models import User
from stacktest.accounts.requests import Request
from stacktest.accounts.two_step import uses_totp
from stacktest.history.services import save_form
from stacktest.web.forms import posted


def profile(request: Request) -> HttpResponse:
    form = ProfileForm(*posted(request), instance=User.objects.get(pk=request.user.pk))
    if form.is_valid():
        save_form(request.user, form)
        messages.success(request, "Your details are saved.")
        return redirect("accounts:profile")
    return render(request, "accounts/profile.html", {"form": form, "uses_totp": uses_totp(request.user)})
