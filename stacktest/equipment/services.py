"""Keeping the register of calibrations."""

from typing import Any

from django.db import transaction

from stacktest.accounts.models import User
from stacktest.equipment.models import Calibration, Item
from stacktest.files.models import StoredFile
from stacktest.history.services import record


@transaction.atomic
def add_calibration(
    item: Item, user: User, certificate: tuple[str, bytes] | None = None, **details: Any
) -> Calibration:
    if certificate:
        details |= {"certificate_name": certificate[0], "certificate": StoredFile.of(certificate[1])}
    calibration = item.calibrations.create(**details)
    record(user, item, "Calibration added", new=calibration)
    return calibration


@transaction.atomic
def withdraw(calibration: Calibration, user: User) -> None:
    """Runs that took it keep their values."""
    if Calibration.objects.filter(pk=calibration.pk, withdrawn=False).update(withdrawn=True):
        record(user, calibration.item, "Calibration withdrawn", calibration)
