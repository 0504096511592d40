from __future__ import annotations

from datetime import date, timedelta
from typing import NamedTuple

from django.db import models
from django.urls import reverse

from stacktest.accounts.models import Organization, User
from stacktest.calc.trace.units import in_system
from stacktest.files.models import StoredFile
from stacktest.web.fields import OrderedJSONField

DUE_SOON = timedelta(days=30)


class Measure(NamedTuple):
    label: str
    possible: tuple[str, str]  # wide of any working instrument, so that only a slip is refused
    unit: str = ""  # in English units, as `possible` is
    required: bool = True


_BORE = ("0.03", "1.5")
# What a calibration gives, under the names of the run sheets' fields. A cylinder has `gases` instead.
MEASURES = {
    "meter_box": {
        "meter_factor": Measure("Meter factor Y", ("0.5", "1.5")),
        "orifice_constant": Measure("Orifice constant ΔH@", ("0.1", "10"), "in. H₂O", required=False),
    },
    "pitot": {"pitot_coefficient": Measure("Pitot coefficient", ("0.5", "1.1"))},
    "nozzle": {
        "nozzle_first": Measure("First diameter", _BORE, "in."),
        "nozzle_second": Measure("Second diameter", _BORE, "in."),
        "nozzle_third": Measure("Third diameter", _BORE, "in."),
    },
    "cylinder": {},
}


class CalibrationStatus(NamedTuple):
    status: str  # as the badge tag knows them
    text: str


class ItemQuerySet(models.QuerySet["Item"]):
    def visible_to(self, user: User) -> ItemQuerySet:
        return self.filter(organization=user.organization_id)


class Item(models.Model):
    class Kind(models.TextChoices):
        METER_BOX = "meter_box", "Meter box"
        PITOT = "pitot", "Pitot"
        NOZZLE = "nozzle", "Nozzle"
        CYLINDER = "cylinder", "Gas cylinder"

    organization = models.ForeignKey(Organization, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind)
    name = models.CharField("ID", max_length=60, help_text="As marked on it and written on field sheets.")
    description = models.CharField(max_length=200, blank=True, help_text="Make, model or serial number.")
    retired = models.BooleanField(
        "out of service", default=False, help_text="It is no longer offered to runs."
    )

    objects = ItemQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["organization", "kind", "name"], name="one_item_per_id")
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("equipment:item", args=[self.pk])

    @property
    def trail(self) -> str:
        return f"equipment:{self.pk}"

    def calibration_on(self, day: date) -> Calibration | None:
        """The last one made by that day, even if it had run out: the run's checks then say so."""
        made = (each for each in self.calibrations.all() if each.calibrated_on <= day and not each.withdrawn)
        return next(made, None)

    def standing(self, day: date) -> CalibrationStatus:
        calibration = self.calibration_on(day)
        if self.retired:
            return CalibrationStatus("retired", "Out of service")
        if calibration is None:
            return CalibrationStatus("missing", "Not calibrated")
        if calibration.due_on and calibration.due_on < day:
            return CalibrationStatus("overdue", "Expired" if self.kind == self.Kind.CYLINDER else "Overdue")
        if calibration.due_on and calibration.due_on <= day + DUE_SOON:
            return CalibrationStatus("warn", "Due soon")
        return CalibrationStatus("pass", "In date")


class Calibration(models.Model):
    """Never edited. A wrong one is withdrawn and entered again."""

    item = models.ForeignKey(Item, models.CASCADE, related_name="calibrations")
    calibrated_on = models.DateField()
    due_on = models.DateField(null=True, blank=True)
    units = models.CharField(max_length=7, default="english")
    values = OrderedJSONField(default=dict)  # by measure, with the digits that were typed
    gases = OrderedJSONField(default=list)  # each [name, certified value, "ppm" or "%"]
    certificate = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    certificate_name = models.CharField(max_length=255, blank=True)
    withdrawn = models.BooleanField(default=False)

    class Meta:
        ordering = ["-calibrated_on", "-pk"]

    def __str__(self) -> str:
        return f"{self.calibrated_on:%m/%d/%Y}: {self.summary}"

    def unit_of(self, name: str) -> str:
        return in_system(
            MEASURES[self.item.kind][name].unit, "metric" if self.units == "metric" else "english"
        )

    @property
    def summary(self) -> str:
        if self.item.kind == Item.Kind.CYLINDER:
            return "; ".join(f"{name} {value} {unit}" for name, value, unit in self.gases) or "Zero gas"
        if self.item.kind == Item.Kind.NOZZLE:
            diameters = ", ".join(self.values[name] for name in MEASURES["nozzle"])
            return f"Diameters {diameters} {self.unit_of('nozzle_first')}"
        measures = MEASURES[self.item.kind].items()
        return "; ".join(
            f"{measure.label} {self.values[name]} {self.unit_of(name)}".strip()
            for name, measure in measures
            if name in self.values
        )
