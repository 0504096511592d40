"""What reading an ERT file yields."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from stacktest.calc.inputs.parties import Record
from stacktest.calc.inputs.testdata import TestData

RESULT = "result"
BY_CARBON = "per_heat_by_carbon"  # lb/MMBtu from CO₂ and Fc, which an imported run does not work out


class FiledResult(Record):
    """A number that the ERT worked out and the tester filed."""

    run: str  # the id of the run in the imported test
    quantity: str = RESULT  # or the name of a figure of the run, such as "actual_flow"
    pollutant: str | None = None
    value: Decimal
    unit: str
    oxygen: Decimal | None = None
    compound: str | None = None
    column: str  # where it stood, such as "qryEFEmis.EmissionValue"


class LeftOut(Record):
    """Something in the file that could not be used as it stood."""

    where: str
    what: str
    matters: bool = True  # False where no result or check can depend on it

    def __str__(self) -> str:
        return f"{self.where}: {self.what}"


class Filed(Record):
    """Store it with `model_dump(mode="json")`, and get it back with `model_validate`."""

    filename: str
    report_id: str = ""  # several reports can share one, so it is never a key
    written_by: str = ""
    results: tuple[FiledResult, ...] = ()
    left_out: tuple[LeftOut, ...] = ()


class Attachment(NamedTuple):
    name: str
    content: bytes


@dataclass(frozen=True)
class Filing:
    data: TestData
    filed: Filed
    attachments: tuple[Attachment, ...] = ()
