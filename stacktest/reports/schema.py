"""EPA's XML schema, which a site administrator may supply, and what it finds in an export."""

from typing import NamedTuple

from django.db import transaction

from stacktest.accounts.models import User
from stacktest.files.models import StoredFile
from stacktest.formats.ert import validate_ert
from stacktest.history.services import record
from stacktest.reports.models import Build, Schema


class Validation(NamedTuple):
    schema: Schema | None
    checked: bool = False
    problems: tuple[str, ...] = ()


def validation(build: Build | None) -> Validation:
    """Of the XML that would be uploaded, against today's schema, which may be newer than the build."""
    schema, files = current_schema(), build.files_to_publish() if build else []
    xml = next((built for built in files if built.name.endswith(".xml")), None)
    if schema is None or xml is None:
        return Validation(schema)
    return Validation(schema, True, tuple(validate_ert(xml.file.read(), schema.file.read())))


def current_schema() -> Schema | None:
    return Schema.objects.select_related("file").order_by("pk").last()


def supply_schema(user: User, name: str, content: bytes) -> None:
    validate_ert(b"<dataroot/>", content)  # refuses a schema that cannot be used
    file = StoredFile.of(content)
    with transaction.atomic():
        withdraw_schema(user)
        record(user, Schema.objects.create(file=file, name=name), "Supplied", new=f"SHA-256 {file.sha256}")


@transaction.atomic
def withdraw_schema(user: User) -> None:
    for schema in Schema.objects.all():
        record(user, schema, "Withdrawn", f"SHA-256 {schema.file_id}")
        schema.delete()
