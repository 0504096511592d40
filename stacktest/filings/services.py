from django.conf import settings
from django.db import transaction

from stacktest.accounts.models import User
from stacktest.errors import Refusal
from stacktest.facilities.models import Facility
from stacktest.files.models import StoredFile
from stacktest.filings.jobs import import_filing, require_access
from stacktest.filings.models import Filing
from stacktest.jobs.models import Job
from stacktest.jobs.services import start

_FEW = 5  # files waiting; more is a backlog, which lets other people's work go first


def receive(user: User, name: str, content: bytes, facility: Facility | None = None) -> tuple[Filing, bool]:
    """Store a file and queue its import. Gives the filing, and False if the same bytes came before."""
    if not content:
        raise Refusal("The file is empty.")
    if len(content) > settings.LARGEST_UPLOAD:
        raise Refusal(f"A file may be at most {settings.LARGEST_UPLOAD // 1_000_000} MB.")
    require_access(user, facility)
    name = "".join(filter(str.isprintable, name))[-255:] or "file"
    file = StoredFile.of(content)
    with transaction.atomic():
        own = Filing.objects.filter(organization=user.organization)
        backlog = own.filter(job__status=Job.Status.QUEUED)[_FEW - 1 :].exists()
        filing, new = own.get_or_create(
            organization=user.organization, file=file, defaults={"name": name, "facility": facility}
        )
        if new:
            filing.job = start(
                import_filing, user, f"Importing {name}", priority=-2 if backlog else 0, pk=filing.pk
            )
            filing.save(update_fields=["job"])
        elif not Filing.objects.visible_to(user).filter(pk=filing.pk).exists():
            raise Refusal("This file was imported before, at a facility that you no longer have access to.")
    return filing, new


def forget(filing: Filing) -> None:
    """Take a refused file off the list."""
    if not Filing.objects.filter(pk=filing.pk, test=None, job__status=Job.Status.FAILED).delete()[0]:
        raise Refusal("Only a refused file can be removed here. To remove an imported one, discard its test.")
