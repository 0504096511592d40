"""A sewage sludge incinerator's annual report: 40 CFR 503.48, with the records of 503.47(b) to (h)."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from stacktest.calc.pollutants import MERCURY
from stacktest.calc.rules.sludge.analyses import judge_analyses
from stacktest.calc.trace import Figure
from stacktest.calc.trace.checks import Status
from stacktest.calc.trace.verdicts import Verdict
from stacktest.documents.models import Submission
from stacktest.monitoring.reporting import common
from stacktest.monitoring.reporting.period import Period
from stacktest.monitoring.reporting.tables import Heading, Json, section, table

TITLE = "Sewage sludge incinerator annual report"
_CITE = "40 CFR 503.47"
_PART_61 = ("Beryllium", MERCURY)


class Part61Result(NamedTuple):
    day: date
    pollutant: str
    verdict: Json


def monthly_verdicts(period: Period) -> list[tuple[date, Verdict]]:
    """Each month's analyses against the limits in force on its last day."""
    return [(each.last, each.verdict) for each in period.record_verdicts]


def part_61_results(period: Period) -> list[Part61Result]:
    """From the year's tests; failing that, from the last one before. A firm draws on its own tests alone."""
    unit, preparer = period.unit, period.report.organisation_id
    sent = Submission.objects.standing().filter(document__unit=unit, kind="test").exclude(status="rejected")
    if preparer != unit.facility.keeper_id:
        sent = sent.filter(document__organisation=preparer)
    results = [
        Part61Result(date.fromisoformat(max(summary["days"])), verdict["pollutant"], verdict)
        for summary in (submission.final_summary for submission in sent)
        for verdict in summary["verdicts"]
        if summary["days"] and verdict.get("pollutant") in _PART_61
    ]
    kept = []
    for pollutant in _PART_61:
        own = [each for each in results if each.pollutant == pollutant and each.day <= period.last]
        since = min(period.first, max((each.day for each in own), default=period.first))
        kept += sorted((each for each in own if each.day >= since), key=lambda each: each.day)
    return kept


def shortcomings(period: Period) -> Iterator[str]:
    verdicts = monthly_verdicts(period)
    if not verdicts:
        yield f"No sludge analyses of {period.first.year} are recorded."
    for month in dict.fromkeys(month for month, verdict in verdicts if verdict.meets is None):
        yield f"The sludge analyses of {month:%B %Y} lack a limit or a value."
    checks = judge_analyses({}, period.unit.sheet("records"), period.first.year).checks
    for check in checks:
        if check.status is not Status.PASS:
            yield (
                f"{check.title}: {check.observed}"
                + f", wanted {check.criterion}" * bool(check.criterion)
                + "."
            )
    results = part_61_results(period)
    for pollutant, verdict in {each.pollutant: each.verdict for each in results}.items():
        if verdict["status"] == "indeterminate":
            yield f"The latest test of {pollutant.lower()} is indeterminate."
    shown = {each.pollutant for each in results}
    yield from (f"No submitted test shows {name.lower()}." for name in _PART_61 if name not in shown)


def exceeds(period: Period) -> bool:
    by_test = any(each.verdict["status"] == "exceeds" for each in part_61_results(period))
    return by_test or any(verdict.meets is False for _, verdict in monthly_verdicts(period))


def sections(period: Period) -> list[Json]:
    def averaged(window: str, *parameters: str, others: bool = False) -> list:
        return [
            e for e in period.judged if e.window == window and (e.monitor.parameter in parameters) != others
        ]

    diluents = ("oxygen", "moisture")
    by_month = {"heading": "Month", "written": "%Y-%m"}
    return [
        section("Source and period", common.general(period)),
        section("Limits", common.limits(period)),
        section(f"Metals in the sludge: {_CITE}(b)", _metals(period)),
        section(
            f"Hydrocarbons or carbon monoxide: {_CITE}(c)",
            common.side_by_side("Exit gas", averaged("month", *diluents, others=True), **by_month),
            text="Monthly averages of the hourly averages, at 0% moisture and 7% oxygen.",
        ),
        section(f"Beryllium and mercury: {_CITE}(d) and (e)", _part_61(period)),
        section(
            f"Oxygen and moisture: {_CITE}(h)",
            common.side_by_side("Oxygen and moisture", averaged("month", *diluents), **by_month),
        ),
        section(
            "Exceedances",
            common.exceedances(period, "Exceedances", period.monitor_exceedances, "Monitored limits"),
            common.accounts(period),
            common.downtime(period, printed=False),
        ),
        common.statements(period),
        common.charts(period),
        section(
            f"Combustion temperature and control device: {_CITE}(f) and (g)",
            common.side_by_side("Daily averages", averaged("day", others=True)),
        ),
        common.choices(period),
    ]


def _metals(period: Period) -> Json:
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
        for month, each in monthly_verdicts(period)
    ]
    columns: list[Heading] = [("Month", "day"), "Metal", ("Mean, mg/kg dry", "value"), "Detection"]
    columns += [("Limit, mg/kg dry", "limit"), ("% of limit", "percent"), "Verdict"]
    note = (
        "A non-detect counts at its detection limit. The limit is the one in force on the month's last day."
    )
    return table("Metals in the sludge", columns, rows, note=note, empty="No analyses are recorded.")


def _part_61(period: Period) -> Json:
    rows = [
        (
            day,
            *(verdict[key] for key in ("title", "value", "limit", "unit")),
            verdict["status"].capitalize(),
            verdict["cite"],
        )
        for day, _, verdict in part_61_results(period)
    ]
    columns: list[Heading] = [("Tested", "day"), "Standard", ("Result", "value"), ("Limit", "limit"), "Units"]
    return table(
        "Beryllium and mercury",
        [*columns, "Verdict", "Citation"],
        rows,
        empty="No submitted test shows them.",
    )
