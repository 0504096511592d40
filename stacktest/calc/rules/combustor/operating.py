"""The load, temperature and carbon feed limits that a test sets: §60.1200 and §60.1690."""

from datetime import datetime, time, timedelta

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.cells import Cells
from stacktest.calc.reference.pollutants import DIOXINS_TOTAL, MERCURY
from stacktest.calc.rules.combustor.capacity import subpart_of
from stacktest.calc.trace import Figure, Term, cited, convert, equation, maximum, mean, missing_figure
from stacktest.calc.trace.verdicts import Verdict

HOUR = timedelta(hours=1)
BLOCK = 4 * HOUR
DEFINITIONS = "40 CFR 60.1465 and 60.1940"
Period = tuple[datetime, datetime]


@equation("X(4h)", "4-hour average", cite=DEFINITIONS)
def four_hour_average(hours: list[Figure]) -> Term:
    return mean(hours)


@equation("Xmax", "Highest 4-hour average", cite=DEFINITIONS)
def highest_block(blocks: list[Figure]) -> Term:
    return maximum(*blocks)


@equation("Lmax", "Maximum load")
def load_limit(baseline: Term) -> Term:
    return 1.10 * baseline


@equation("Tmax", "Maximum particulate control inlet temperature")
def temperature_limit(baseline: Term, allowance: Term) -> Term:
    return baseline + allowance


@equation("f", "Minimum carbon feed rate")
def carbon_feed_limit(mercury: Term, dioxins: Term) -> Term:
    return maximum(mercury, dioxins)


def set_load_and_temperature(test: Assessment, verdicts: list[Verdict]) -> None:
    recorder, cite = test.at(), subpart_of(test.profile.entries).operating
    log, starts = _logged_hours(test), _window_starts(test)
    load = _baseline(test, log, starts, "load", test.inputs.entries.load_unit)
    test.set_limit(
        "load", load_limit(load).described(cite=f"{cite}(a)"), "maximum", "4-hour-block", *verdicts
    )
    allowance = cited("allowance", "Allowed rise", "ΔT", 17, "Δ°C", f"{cite}(b)")
    limit = temperature_limit(_baseline(test, log, starts, "temperature", "°F"), convert(allowance, "Δ°F"))
    limit = recorder.for_reading(recorder.add(limit.described(cite=f"{cite}(b)")))
    test.set_limit("pm_control_inlet_temperature", limit, "maximum", "4-hour-block", *verdicts)


def set_carbon_feed(test: Assessment) -> None:
    """For a pollutant that this test does not cover, the earlier test's rate counts."""
    rates, rests_on = [], []
    for pollutant, earlier in ((MERCURY, "earlier_mercury_carbon"), (DIOXINS_TOTAL, "earlier_dioxin_carbon")):
        verdicts = [verdict for verdict in test.verdicts.values() if verdict.scope.pollutant == pollutant]
        rests_on += verdicts
        rates.append(_mean_feed(test, pollutant) if verdicts else test.inputs.figure(earlier))
    recorder = test.at()
    limit = carbon_feed_limit(*rates).described(cite=f"{subpart_of(test.profile.entries).operating}(c)")
    test.set_limit(
        "carbon_feed", recorder.for_reading(recorder.add(limit)), "minimum", "8-hour-block", *rests_on
    )


def _mean_feed(test: Assessment, pollutant: str) -> Figure:
    runs = test.runs_for(pollutant, test.locations_or_none()[0], "normal")
    feeds = [run.add(run.process("carbon_feed").described()) for run in runs]
    return test.mean(test.at(condition="normal", pollutant=pollutant), feeds, "lb/h", table="Carbon feed")


def _logged_hours(test: Assessment) -> dict[datetime, Cells | None]:
    """None stands for an hour that is logged twice."""
    log: dict[datetime, Cells | None] = {}
    recorder = test.at(location="Hourly log")  # A slip here leaves the emission verdicts alone.
    for row in test.inputs.rows("hourly_log"):
        day, hour = row.entries.date, row.entries.hour
        if day is None or hour is None or hour != time(hour.hour):
            cell = row.cell("date" if day is None else "hour")
            recorder.refuse(
                row.load, "Give the date, and the full hour at which the average begins.", cell=cell
            )
        elif (start := datetime.combine(day, hour)) in log:
            recorder.refuse(row.load, "This hour is logged twice.", cell=row.cell("hour"))
            log[start] = None
        else:
            log[start] = row
    return log


def _window_starts(test: Assessment) -> list[datetime]:
    """The 4-hour windows within the dioxins/furans test. Empty unless every run has its times."""
    runs = test.runs_for(DIOXINS_TOTAL, test.locations_or_none()[0], "normal")
    periods = [run.sheet.period for run in runs if run.sheet.period]
    if len(periods) < len(runs):
        return []
    hours = sorted(
        {
            start.replace(minute=0, second=0) + step * HOUR
            for start, end in periods
            for step in range(-3, (end - start) // HOUR + 2)
        }
    )
    if test.inputs.entries.baseline_window == "clock":
        return [hour for hour in hours if hour.hour % 4 == 0 and _half_sampled(hour, BLOCK, periods)]
    return [hour for hour in hours if all(_half_sampled(hour + n * HOUR, HOUR, periods) for n in range(4))]


def _half_sampled(start: datetime, length: timedelta, periods: list[Period]) -> bool:
    overlaps = (min(end, start + length) - max(begin, start) for begin, end in periods)
    return sum((overlap for overlap in overlaps if overlap > timedelta()), timedelta()) >= length / 2


def _baseline(
    test: Assessment, log: dict[datetime, Cells | None], starts: list[datetime], name: str, unit: str
) -> Figure:
    title = f"Maximum demonstrated {name}"
    if not starts:
        return missing_figure(f"{name}_baseline", title, "Xmax", unit, "dated and timed dioxins/furans runs")
    blocks = {}
    for start in starts:
        hours = []
        for hour in (start + step * HOUR for step in range(4)):
            row, needs = log.get(hour), f"the {name} for the hour beginning {hour:%m/%d/%Y %H:%M}"
            hours.append(
                row.figure(name) if row else missing_figure(name, name.capitalize(), "X", unit, needs)
            )
        window = f"{start:%m/%d/%Y %H:%M} to {start + BLOCK:%H:%M}"
        blocks[window] = four_hour_average(hours).described(title=f"Average {name}, {window}")
    baseline = highest_block(list(blocks.values())).described(name=f"{name}_baseline", title=title)
    if baseline.value is not None:
        baseline.note = next(f"From {at}" for at, block in blocks.items() if block.value == baseline.value)
    return baseline
