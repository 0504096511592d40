from collections.abc import Callable

from allauth.core import ratelimit
from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from stacktest.accounts import invitations
from stacktest.accounts.forms import InviteMemberForm, InviteOrganizationForm
from stacktest.accounts.models import Invitation
from stacktest.accounts.requests import Request
from stacktest.accounts.services import require_administrator
from stacktest.accounts.views.organization import crumbs
from stacktest.web.forms import posted, refusals_on
from stacktest.web.pages import form_page


@never_cache
def invite_member(request: Request) -> HttpResponse:
    require_administrator(request.user)
    form = InviteMemberForm(*posted(request), organization=request.user.organization)
    return _invite(request, form, invitations.invite_member, "Invite a colleague")


@never_cache
def invite_organization(request: Request) -> HttpResponse:
    if not (kinds := invitations.invitable_kinds(request.user)):
        raise PermissionDenied("Only an administrator of a plant, a test firm or the site invites one.")
    form = InviteOrganizationForm(*posted(request), kinds=kinds)
    return _invite(request, form, invitations.invite_organization, "Invite an organization")


@require_POST
def withdraw(request: Request, pk: int) -> HttpResponse:
    invitations.withdraw(request.user, get_object_or_404(Invitation.objects.visible_to(request.user), pk=pk))
    return redirect("accounts:organization")


def _invite(request: Request, form: forms.Form, send: Callable[..., str], title: str) -> HttpResponse:
    if form.is_valid():
        if too_many := ratelimit.consume_or_429(request, action="invite"):
            return too_many
        with refusals_on(form, "email"):
            context = {
                "link": send(request.user, **form.cleaned_data),
                "email": form.cleaned_data["email"],
                "days": invitations.LIFETIME.days,
                "crumbs": crumbs(request),
            }
            return render(request, "accounts/invited.html", context)
    return form_page(request, form, title, crumbs=crumbs(request), button="Invite")
