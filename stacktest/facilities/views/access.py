from collections.abc import Callable

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from stacktest.accounts.models import Organization, User
from stacktest.accounts.requests import Request
from stacktest.facilities import access
from stacktest.facilities.models import Facility
from stacktest.facilities.views.facilities import find_facility
from stacktest.web.forms import posted
from stacktest.web.pages import searched


class _OrganizationField(forms.ModelChoiceField):
    def label_from_instance(self, organization: Organization) -> str:
        """With its administrator, since two organizations can have one name."""
        contact = organization.administrators().order_by("pk").first()
        return f"{organization} ({contact.email})" if contact else str(organization)


def grant(request: Request, pk: int) -> HttpResponse:
    facility = find_facility(request, pk)
    access.require_granting(request.user, facility)
    return _choose(request, facility, "facilities/grant.html", access.grant_access)


def hand_over(request: Request, pk: int) -> HttpResponse:
    facility = find_facility(request, pk)
    access.require_handing_over(request.user, facility)
    return _choose(request, facility, "facilities/hand_over.html", access.hand_over_facility)


@require_POST
def withdraw(request: Request, pk: int, firm: int) -> HttpResponse:
    facility = find_facility(request, pk)
    access.require_granting(request.user, facility)
    found = get_object_or_404(facility.accesses, firm=firm).firm
    access.withdraw_access(request.user, facility, found)
    messages.success(request, f"{found} no longer has access.")
    return redirect(facility)


def _choose(
    request: Request,
    facility: Facility,
    template: str,
    change: Callable[[User, Facility, Organization], None],
) -> HttpResponse:
    email = searched(request, "email")
    choices = access.counterparts(request.user.organization, email)
    found = choices.filter(members__email=email.lower()).first()
    form = forms.Form(*posted(request), initial={"organization": found})
    form.fields["organization"] = _OrganizationField(choices, widget=forms.RadioSelect, label="Organization")
    if form.is_valid():
        change(request.user, facility, form.cleaned_data["organization"])
        return redirect(facility)
    context = {"form": form, "has_choices": choices.exists(), "email": email, "found": found}
    return render(request, template, context | {"facility": facility, "crumbs": facility.crumbs})
