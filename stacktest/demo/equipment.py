"""The demonstration firm's equipment. All of it is invented."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from stacktest.accounts.models import User
from stacktest.calc.reference.pollutants import CARBON_DIOXIDE, CO, NOX, OXYGEN
from stacktest.equipment.models import MEASURES, Item
from stacktest.equipment.services import add_calibration

_YEAR = timedelta(days=365)
# Kind, ID, description, days since the last yearly calibration, and its values.
_APPARATUS = (
    ("meter_box", "MB-11", "Isokinetic console", 120, ("0.998", "1.84")),
    ("meter_box", "MB-12", "Isokinetic console", 350, ("1.006", "1.79")),
    ("pitot", "P-51", "Type S, 5 ft", 60, ("0.84",)),
    ("pitot", "P-52", "Type S, 8 ft", 380, ("0.84",)),
    ("nozzle", "N-250", "Glass", 45, ("0.249", "0.250", "0.251")),
    ("nozzle", "N-312", "Stainless steel", 45, ("0.311", "0.312", "0.312")),
)
_CYLINDERS = {
    "ZN-30114": [],
    "CC-60218": [[OXYGEN, "10.02", "%"], [CARBON_DIOXIDE, "9.96", "%"]],
    "CC-60233": [[OXYGEN, "20.90", "%"], [CARBON_DIOXIDE, "19.85", "%"]],
    "CC-61540": [[NOX, "49.6", "ppm"], [CO, "50.3", "ppm"]],
    "CC-61577": [[NOX, "98.7", "ppm"], [CO, "99.4", "ppm"]],
    "CC-62009": [["Propane", "50.1", "ppm"]],
    "CC-62017": [["Propane", "30.2", "ppm"]],
    "CC-62031": [["Propane", "85.3", "ppm"]],
    "CC-63102": [[NOX, "45.1", "ppm"]],
}


def load_equipment(tester: User) -> None:
    today = timezone.localdate()
    for kind, name, description, age, values in _APPARATUS:
        item = Item.objects.create(
            organization=tester.organization, kind=kind, name=name, description=description
        )
        for years in (2, 1, 0):
            day = today - timedelta(days=age) - years * _YEAR
            measured = dict(zip(MEASURES[kind], values, strict=True))
            _calibrate(item, tester, calibrated_on=day, due_on=day + _YEAR, values=measured)
    for name, gases in _CYLINDERS.items():
        item = Item.objects.create(organization=tester.organization, kind="cylinder", name=name)
        _calibrate(item, tester, calibrated_on=today - 3 * _YEAR, due_on=today + 2 * _YEAR, gases=gases)


def _calibrate(item: Item, tester: User, **details: Any) -> None:
    day = details["calibrated_on"]
    text = f"Invented certificate, for demonstration only.\n{item}, {day}\n"
    add_calibration(item, tester, (f"{item.name} {day}.txt", text.encode()), **details)
