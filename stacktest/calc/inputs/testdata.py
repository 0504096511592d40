"""Everything that a test's results depend on. Its JSON form is the test file."""

from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import Annotated, Any, Self

from pydantic import (
    AliasChoices,
    Field,
    SerializeAsAny,
    StringConstraints,
    TypeAdapter,
    ValidationInfo,
    field_validator,
    model_validator,
)

from stacktest.calc.catalog import load_method
from stacktest.calc.engine.duct import DuctSheet
from stacktest.calc.inputs.choices import Choices
from stacktest.calc.inputs.parties import FacilityDetails, Firm, Record, UnitDetails
from stacktest.calc.inputs.permit_limits import PermitLimits
from stacktest.calc.inputs.run_sheets import ProcessSheet, RunSheet
from stacktest.calc.inputs.statements import DataSource, Statement
from stacktest.calc.reference.conditions import LONGEST_NAME, NORMAL, RELEASED, place_label
from stacktest.calc.rules import get_rule
from stacktest.calc.rules.base import Requirement, Role
from stacktest.calc.sheets import Day, Sheet

MOST_RUNS = 1000
_DECIDED_BY_ANOTHER_FIELD = Field(default_factory=dict, validate_default=True)


class Location(Record):
    name: Annotated[str, Field(min_length=1, max_length=100)]
    role: Role = "outlet"
    stream: str = ""
    sheet: DuctSheet = Field(default_factory=DuctSheet)


class Run(Record):
    id: Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,40}$")]
    method: str
    series: Annotated[str, Field(max_length=40)] = (
        ""  # tells apart two sets of runs of one method at one place
    )
    location: str
    condition: Annotated[
        str,
        StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_NAME),
        Field(json_schema_extra={"anyOf": [{"enum": list(RELEASED)}, {"description": "A name of your own"}]}),
    ] = NORMAL
    number: Annotated[int, Field(ge=1, le=999)]
    void_reason: Annotated[str, StringConstraints(strip_whitespace=True)] = Field(
        "", serialization_alias="set_aside", validation_alias=AliasChoices("set_aside", "void_reason")
    )
    sheet: SerializeAsAny[RunSheet] = _DECIDED_BY_ANOTHER_FIELD
    process: SerializeAsAny[ProcessSheet] = _DECIDED_BY_ANOTHER_FIELD

    @field_validator("method")
    @classmethod
    def _known_method(cls, key: str) -> str:
        load_method(key.upper())
        return key.upper()

    @field_validator("sheet", mode="before")
    @classmethod
    def _method_sheet(cls, sheet: Any, info: ValidationInfo) -> RunSheet:
        if "method" not in info.data:
            return RunSheet()
        return load_method(info.data["method"]).sheet_class.model_validate(sheet)

    @field_validator("process", mode="before")
    @classmethod
    def _rule_sheet(cls, sheet: Any, info: ValidationInfo) -> ProcessSheet:
        return get_rule((info.context or {}).get("rule", "permit")).process.model_validate(sheet)

    @property
    def series_key(self) -> tuple[str, str, str, str]:
        return self.location, self.condition, self.method, self.series

    @property
    def series_title(self) -> str:
        return f"{load_method(self.method).title} {self.series}".strip()


@cache
def _runs_adapter() -> TypeAdapter[tuple[Run, ...]]:
    return TypeAdapter(Annotated[tuple[Run, ...], Field(max_length=MOST_RUNS)])


class TestData(Record):
    title: str = ""
    credit: str = ""  # where the data come from, or that they are invented
    purpose: str = ""
    planned_start: Day = None
    facility: FacilityDetails = Field(default_factory=FacilityDetails)
    unit: UnitDetails = Field(default_factory=UnitDetails)
    tester: Firm = Field(default_factory=Firm)
    rule: str = "permit"
    profile: SerializeAsAny[Sheet] = _DECIDED_BY_ANOTHER_FIELD
    requirements: tuple[str, ...] = ()
    inputs: SerializeAsAny[Sheet] = _DECIDED_BY_ANOTHER_FIELD
    limits: PermitLimits = Field(default_factory=PermitLimits)
    choices: Choices = Field(default_factory=Choices)
    locations: tuple[Location, ...] = ()
    runs: tuple[Run, ...] = ()
    statements: Annotated[tuple[Statement, ...], Field(max_length=2000)] = ()
    entered_in: DataSource = ""  # the release or program, where it could not hold every QA record
    accepted_checks: dict[str, str] = {}  # check id: the reviewer's reason
    narratives: dict[str, str] = {}  # report section: text that replaces the generated one
    confidential: tuple[str, ...] = ()  # process details left out of the public package

    @field_validator("rule")
    @classmethod
    def _known_rule(cls, key: str) -> str:
        get_rule(key)
        return key

    @field_validator("profile", "inputs", mode="before")
    @classmethod
    def _rule_sheet(cls, sheet: Any, info: ValidationInfo) -> Sheet:
        if "rule" not in info.data:
            return Sheet()
        return getattr(get_rule(info.data["rule"]), str(info.field_name)).model_validate(sheet)

    @field_validator("runs", mode="before")
    @classmethod
    def _runs_under_rule(cls, runs: Any, info: ValidationInfo) -> tuple[Run, ...]:
        if "rule" not in info.data:
            return ()
        return _runs_adapter().validate_python(runs, context={"rule": info.data["rule"]})

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = [location.name for location in self.locations]
        _once_each("The location name", names)
        _once_each("The run id", [run.id for run in self.runs])
        for run in self.runs:
            if run.location not in names:
                raise ValueError(f"Run {run.id} is at “{run.location}”, which is not among the locations.")
        _once_each("The run", [(*run.series_key, run.number) for run in self.runs])
        return self

    @property
    def days(self) -> list[date]:
        """The days on which sampling began or ended, in order."""
        return _days_of(self.runs) or sorted(get_rule(self.rule).days_sampled(self.inputs))

    @property
    def test_date(self) -> date:
        """The day whose limits apply: the last of the valid runs. An undated test takes the newest."""
        days = _days_of([run for run in self.runs if not run.void_reason]) or self.days
        return days[-1] if days else self.planned_start or date.max

    @property
    def covered(self) -> list[Requirement]:
        """The rule's requirements that this test sets out to meet."""
        offered = get_rule(self.rule).requirements(self.profile, self.test_date)
        return [requirement for requirement in offered if requirement.key in self.requirements]

    @property
    def needs_runs(self) -> bool:
        """Some requirements are shown with none, as mercury is by sludge sampling."""
        covered = self.covered
        return not covered or any(requirement.runs for requirement in covered)

    @property
    def asked_inputs(self) -> set[str]:
        """The fields of `inputs` that bear on those requirements."""
        return {name for requirement in self.covered for name in requirement.input_fields}

    def run_label(self, run: Run) -> str:
        """A name that tells a run from the others of this test."""
        where = place_label(run.location if len(self.locations) > 1 else None, run.condition)
        return f"{run.series_title} run {run.number}" + (f", {where}" if where else "")


def _days_of(runs: Sequence[Run]) -> list[date]:
    ends = {run.sheet.period[1].date() for run in runs if run.sheet.period}
    return sorted({run.sheet.date for run in runs if run.sheet.date} | ends)


def _once_each(subject: str, values: list[Any]) -> None:
    seen = set()
    for value in values:
        if value in seen:
            shown = ", ".join(str(part) for part in value if part) if isinstance(value, tuple) else value
            raise ValueError(f"{subject} “{shown}” is used twice.")
        seen.add(value)
