"""What an administrator changes about their organization and its members."""

from django.core.exceptions import PermissionDenied
from django.db import transaction

from stacktest.accounts.forms import MemberForm, OrganizationForm
from stacktest.accounts.models import Organization, User
from stacktest.errors import Refusal
from stacktest.files.models import StoredFile
from stacktest.history.services import record, save_form


def require_administrator(user: User) -> None:
    if not user.is_administrator:
        raise PermissionDenied("Only an administrator of your organization can do this.")


@transaction.atomic
def change_organization(user: User, form: OrganizationForm) -> None:
    organization = save_form(user, form)
    picture, had_logo = form.cleaned_data["new_logo"], bool(organization.logo_id)
    if picture or form.cleaned_data.get("remove_logo"):
        organization.logo = StoredFile.of(picture) if picture else None
        organization.save(update_fields=["logo"])
        record(
            user, organization, "Logo " + (("replaced" if had_logo else "added") if picture else "removed")
        )


@transaction.atomic
def change_member(user: User, form: MemberForm) -> None:
    # One at a time, or two administrators could each remove the other.
    organization = Organization.objects.select_for_update(no_key=True).get(pk=user.organization_id)
    require_administrator(User.objects.get(pk=user.pk))
    was_site_administrator = User.objects.get(pk=form.instance.pk).is_site_administrator
    if was_site_administrator and not user.is_site_administrator:
        raise Refusal("Only a site administrator can change another's account.")
    member = save_form(user, form)
    if not organization.administrators().exists():
        raise Refusal(f"{organization} needs an administrator. Make someone else one first.")
    if was_site_administrator and not User.objects.filter(is_site_administrator=True, is_active=True):
        raise Refusal("The installation needs a site administrator. Make someone else one first.")
    if member.is_site_administrator and not member.is_administrator:
        raise Refusal("A site administrator must also administer the organization.")
    if not (member.is_active and member.is_administrator):
        for invitation in member.invitations.all():
            record(user, invitation, "Withdrawn")
        member.invitations.all().delete()
