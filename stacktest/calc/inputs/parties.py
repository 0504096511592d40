"""Who and what a test is about. The report prints these; no result depends on them."""

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, coerce_numbers_to_str=True, serialize_by_alias=True
    )


class Contact(Record):
    name: str = ""
    title: str = ""
    email: str = ""
    phone: str = ""


class Firm(Record):
    name: str = ""
    address: str = ""
    phone: str = ""
    contact: Contact = Contact()
    crew: tuple[str, ...] = ()
    equipment: tuple[str, ...] = ()


class FacilityDetails(Record):
    name: str = ""
    owner: str = ""
    street: str = ""
    city: str = ""
    county: str = ""
    state: str = ""
    postal_code: str = ""
    mailing_address: str = ""
    frs_id: str = ""
    permit: str = ""
    time_zone: str = "UTC"
    agency: str = ""
    official: Contact = Contact()

    @property
    def address(self) -> str:
        return ", ".join(filter(None, [self.street, self.city, f"{self.state} {self.postal_code}".strip()]))


class UnitDetails(Record):
    name: str = ""
    description: str = ""
    scc: str = ""
    capacity: str = ""
    fuel: str = ""
    control_devices: tuple[str, ...] = ()
