"""The demonstration's organizations and people. All are invented, and none has a password."""

from typing import NamedTuple

from stacktest.accounts.models import Organization, User

FIRM = "Meridian Source Testing"
PLANT = "Three Rivers Industries"
AGENCY = "Prairie Air Quality Division"

_ORGANIZATIONS = {
    FIRM: ("firm", "410 Foundry Road\nTopeka, KS 66603", "785-555-0142"),
    PLANT: ("plant", "1 Quarry Lane\nChanute, KS 66720", "620-555-0117"),
    AGENCY: ("agency", "900 Capitol Way\nTopeka, KS 66612", "785-555-0190"),
}
_PEOPLE = {
    "tester": ("Tess Okafor", "Project manager", FIRM),
    "certifier": ("Carl Lindqvist", "Plant manager", PLANT),
    "reviewer": ("Rae Delgado", "Environmental engineer", AGENCY),
}


class People(NamedTuple):
    tester: User
    certifier: User
    reviewer: User


def email_of(role: str) -> str:
    return f"{role}@demo.example"


def holds_demo() -> bool:
    """Whether the installation began as a demonstration."""
    return User.objects.order_by("pk").values_list("email", flat=True).first() == email_of("tester")


def create_people() -> People:
    people = {}
    for role, (name, title, employer) in _PEOPLE.items():
        kind, address, phone = _ORGANIZATIONS[employer]
        people[role] = person = User(email=email_of(role), name=name, title=title, phone=phone, role=role)
        person.organization = Organization.objects.create(
            name=employer, kind=kind, address=address, phone=phone
        )
        person.is_administrator, person.is_site_administrator = True, role == "reviewer"
        person.set_unusable_password()
        person.save()
    return People(**people)
