"""The annual report: 40 CFR 503.48, with the records of 503.47(b) to (h)."""

from collections.abc import Iterator
from datetime import date
from typing import ClassVar, NamedTuple

from stacktest.calc.periodic.report import REMARKS, Report, ReportData, Statement
from stacktest.calc.periodic.tables import Heading, Json, section, table
from stacktest.calc.reference.pollutants import MERCURY
from stacktest.calc.rules.sludge.analyses import judge_analyses
from stacktest.calc.trace import Figure
from stacktest.calc.trace.checks import Status
from stacktest.calc.trace.verdicts import Verdict

_CITE = "40 CFR 503.47"
_PART_61 = ("Beryllium", MERCURY)


class Part61Result(NamedTuple):
    day: date
    pollutant: str
    verdict: Json


def monthly_verdicts(data: ReportData) -> list[tuple[date, Verdict]]:
    """Each month's analyses against the limits in force on its last day."""
    return [(each.last, each.verdict) for each in data.record_verdicts]


def part_61_results(data: ReportData) -> list[Part61Result]:
    """From the year's tests; failing that, from the last one before."""
    results = [
        Part61Result(date.fromisoformat(max(summary["days"])), verdict["pollutant"], verdict)
        for summary in data.submitted_tests()
        for verdict in summary["verdicts"]
        if summary["days"] and verdict.get("pollutant") in _PART_61
    ]
    kept = []
    for pollutant in _PART_61:
        own = [each for each in results if each.pollutant == pollutant and each.day <= data.last]
        since = min(data.first, max((each.day for each in own), default=data.first))
        kept += sorted((each for each in own if each.day >= since), key=lambda each: each.day)
    return kept


class AnnualReport(Report):
    form = "annual"
    title = "Sewage sludge incinerator annual report"
    statements: ClassVar = {
        "moisture": Statement("How moisture in the exit gas is measured", "40 CFR 503.47(h)"),
        **REMARKS,
    }

    def other_exceedances(self) -> Iterator[str]:
        by_test = any(each.verdict["status"] == "exceeds" for each in part_61_results(self.data))
        if by_test or any(each.is_missed for each in self.data.record_verdicts):
            yield "A sludge analysis or a test result is over its limit."

    def missing_records(self) -> Iterator[str]:
        data = self.data
        verdicts = monthly_verdicts(data)
        if not verdicts:
            yield f"No sludge analyses of {data.first.year} are recorded."
        for month in dict.fromkeys(month for month, verdict in verdicts if verdict.meets is None):
            yield f"The sludge analyses of {month:%B %Y} are missing a limit or a value."
        checks = judge_analyses({}, data.records, data.first.year).checks
        for check in checks:
            if check.status is not Status.PASS:
                wanted = f", wanted {check.criterion}" if check.criterion else ""
                yield f"{check.title}: {check.observed}{wanted}."
        results = part_61_results(data)
        for pollutant, verdict in {each.pollutant: each.verdict for each in results}.items():
            if verdict["status"] == "indeterminate":
                yield f"The latest test of {pollutant.lower()} is indeterminate."
        shown = {each.pollutant for each in results}
        yield from (f"No submitted test shows {name.lower()}." for name in _PART_61 if name not in shown)

    def sections(self) -> list[Json]:
        data = self.data

        def averaged(window: str, *parameters: str, others: bool = False) -> list:
            return [
                e for e in data.judged if e.window == window and (e.monitor.parameter in parameters) != others
            ]

        diluents = ("oxygen", "moisture")
        by_month = {"heading": "Month", "written": "%Y-%m"}
        return [
            section("Source and period", data.general_table()),
            section("Limits", data.limit_table()),
            section(f"Metals in the sludge: {_CITE}(b)", _metals(data)),
            section(
                f"Hydrocarbons or carbon monoxide: {_CITE}(c)",
                data.side_by_side("Exit gas", averaged("month", *diluents, others=True), **by_month),
                text="Monthly averages of the hourly averages, at 0% moisture and 7% oxygen.",
            ),
            section(f"Beryllium and mercury: {_CITE}(d) and (e)", _part_61(data)),
            section(
                f"Oxygen and moisture: {_CITE}(h)",
                data.side_by_side("Oxygen and moisture", averaged("month", *diluents), **by_month),
            ),
            section(
                "Exceedances",
                data.exceedance_table("Exceedances", data.monitor_exceedances, "Monitored limits"),
                data.cause_table(),
                data.downtime_table(printed=False),
            ),
            data.statement_section(),
            data.chart_section(),
            section(
                f"Combustion temperature and control device: {_CITE}(f) and (g)",
                data.side_by_side("Daily averages", averaged("day", others=True)),
            ),
            data.choice_section(),
        ]


def _metals(data: ReportData) -> Json:
    def flag(figure: Figure) -> str:
        return {"BDL": "Below detection", "DLL": "Partly below detection"}.get(
            figure.flag.name if figure.flag else "", ""
        )

    rows = [
        (
            *(
                f"{month:%Y-%m}",
                each.result.scope and each.result.scope.pollutant,
                each.result.value,
                flag(each.result),
            ),
            *(each.limit.value, each.percent and each.percent.value, each.status.value.capitalize()),
        )
        for month, each in monthly_verdicts(data)
    ]
    columns: list[Heading] = [("Month", "day"), "Metal", ("Average, mg/kg dry", "value"), "Detection"]
    columns += [("Limit, mg/kg dry", "limit"), ("% of limit", "percent"), "Verdict"]
    note = (
        "A non-detect counts at its detection limit. The limit is the one in force on the month's last day."
    )
    return table("Metals in the sludge", columns, rows, note=note, empty="No analyses are recorded.")


def _part_61(data: ReportData) -> Json:
    rows = [
        (
            day,
            *(verdict[key] for key in ("title", "value", "limit", "unit")),
            verdict["status"].capitalize(),
            verdict["cite"],
        )
        for day, _, verdict in part_61_results(data)
    ]
    columns: list[Heading] = [("Tested", "day"), "Standard", ("Result", "value"), ("Limit", "limit"), "Units"]
    return table(
        "Beryllium and mercury",
        [*columns, "Verdict", "Citation"],
        rows,
        empty="No submitted test shows them.",
    )
