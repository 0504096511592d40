"""The semiannual summary report of 40 CFR 63.10(e)(3)(vi) and 63.1354(b)(9)."""

from stacktest.calc.averaging import Trigger
from stacktest.monitoring.reporting import common
from stacktest.monitoring.reporting.period import THIRTY_DAYS, Kind, Period
from stacktest.monitoring.reporting.tables import Json, section, table
from stacktest.monitoring.retests import COUNTED, MOST_IN_TWELVE_MONTHS, tests_in_twelve_months
from stacktest.rendering.wording import listing

TITLE = "Summary Report—Gaseous and Opacity Excess Emission and Continuous Monitoring System Performance"
_CITE = "40 CFR 63.1354(b)(9)"
_TEMPERATURES = ("inlet_temperature", "bypass_temperature")
_SORBENT = ("carbon_rate", "carrier_flow", "carrier_pressure_drop")
_MILL_FILES = {
    "on": "raw mill on",
    "off": "raw mill off",
    "both": "both mill states",
    "": "mill state not logged",
}


def sections(period: Period) -> list[Json]:
    pollutants = "; ".join(dict.fromkeys(filter(None, (m.described.pollutant for m in period.monitors))))
    fired = {
        trigger: [monitor.name for monitor, found in period.summaries.items() if trigger in found.triggers]
        for trigger in Trigger
    }
    full = any(fired.values())
    triggers = [(trigger, "Yes" if names else "No", listing(names)) for trigger, names in fired.items()]
    verdict = (
        "A trigger fired, so this is also the full excess emissions and monitor performance report."
        if full
        else "No trigger fired, so the summary report alone is due."
    )
    thirty_day = [each for each in period.judged if each.window == THIRTY_DAYS]
    return [
        section(
            "Source and period",
            common.general(period, ("Hazardous air pollutants monitored", pollutants or "None")),
        ),
        section("Emission and operating limits", common.limits(period)),
        section("Monitors", common.monitors(period)),
        section(
            "Excess emissions and monitor performance",
            *common.summaries(period),
            table(
                "Triggers", ["Trigger for the full report", "Fired", "Monitors"], triggers, caption="Triggers"
            ),
            text=verdict,
        ),
        section(
            "Exceedances and violations",
            *_exceedances(period),
            common.accounts(period),
            common.malfunctions(period),
        ),
        section(
            "Monitor downtime",
            common.downtime(period, printed=full),
            text="" if full else "The workbook lists each period.",
        ),
        section("Startups and shutdowns", common.startups(period)),
        common.statements(period),
        common.charts(period),
        section(
            "30-operating-day rolling averages",
            common.side_by_side("30-day averages", thirty_day),
            common.listed("30-day averages, listed", [(each, each.rows) for each in thirty_day]),
            *_temperatures(period),
            text=f"Each average ends with the operating day shown: {_CITE}(vi).",
        ),
        common.choices(period),
    ]


def _exceedances(period: Period) -> list[Json]:
    events = period.of_kind(Kind.EXCEEDANCE)
    hot = [event for event in events if event.parameter in _TEMPERATURES]
    short = [event for event in events if event.parameter in _SORBENT]
    others = [event for event in events if event.parameter not in (*_TEMPERATURES, *_SORBENT)]
    counts = []
    for monitor in period.monitors:
        if monitor.parameter in COUNTED:
            count = tests_in_twelve_months(monitor.events.filter(kind=Kind.EXCEEDANCE), period.last)
            counts.append((monitor.name, count, "Yes" if count > MOST_IN_TWELVE_MONTHS else "No"))
    columns = ["Monitor", ("Tests demanded", "count"), "More than four: a presumptive violation"]
    caption = "Repeat tests in the twelve months to the period's end: 40 CFR 63.1350(b)(1)(iv)"
    return [
        common.exceedances(period, "Temperature exceedances", hot, f"Inlet temperature: {_CITE}(i)"),
        common.exceedances(period, "Sorbent failures", short, f"Sorbent rate and carrier gas: {_CITE}(iii)"),
        common.exceedances(period, "Other exceedances", others, f"Other limits: {_CITE}(vii)"),
        *([table("Repeat tests", columns, counts, caption=caption)] if counts else []),  # type: ignore[arg-type]
    ]


def _temperatures(period: Period) -> list[Json]:
    if not period.report.with_temperatures:
        return []
    judged, tables = [each for each in period.judged if each.window == "180-minute"], []
    for state, words in _MILL_FILES.items():
        chosen = [(each, each.rows[each.rows["complete"] & (each.rows["mill"] == state)]) for each in judged]
        listed = common.listed(
            words.capitalize(), chosen, file=f"temperatures-{words.replace(' ', '-')}.xlsx"
        )
        if listed["rows"] or (state in ("on", "off") and period.log.timeline.operation.mill):
            tables.append(listed)
    return tables
