"""The limits table. The ERT's limits are all plain maxima on a pollutant, at every location."""

import re

from stacktest.calc.trace.notation import figure_text
from stacktest.calc.trace.verdicts import Verdict
from stacktest.formats.ert.names import NOT_PLAIN, write_pollutant
from stacktest.formats.ert.units import write_stated
from stacktest.formats.ert.writer.export import Export

_SUBPART = re.compile(r"40 CFR (\d+),? subpart (\w+)")


def write(export: Export) -> None:
    audits = {run.id for run in export.data.runs if run.method == "RATA"}
    for verdict in export.evaluation.verdicts:
        if verdict.limit.value is not None and verdict.scope.run not in audits:
            _limit(export, verdict)


def _limit(export: Export, verdict: Verdict) -> None:
    """A bound that is not a maximum on emissions is put in words, so that it is not read as one."""
    limit, subpart = verdict.limit, _subpart(export, verdict)
    pollutant = write_pollutant(verdict.scope.pollutant or "", limit.basis.compound)
    if _caps_emissions(verdict):
        value, unit = limit.value, write_stated(limit.unit, limit.basis)
        described = limit.cite if _is_plain(export, verdict) else f"{limit.cite} {NOT_PLAIN}"
    else:
        value, unit = None, None
        described = (
            f"{limit.cite}: {verdict.title}, {verdict.direction} {figure_text(limit)} {limit.unit_label}"
        )
    export.dump.add_once(
        "tblRegs", Part_SubPart=subpart, RegDesc=described, Compound=pollutant, Limit=value, Unit=unit
    )
    export.dump.add_once(
        "qryEFRegs",
        PDSid=export.report_id,
        Part_SubPart=subpart,
        NonPart60_63RuleDesc=described,
        PollName=pollutant,
        Limit=value,
        EmissionUnit=unit,
    )


def _subpart(export: Export, verdict: Verdict) -> str | None:
    cite, rule = verdict.limit.cite, export.test.rule
    found = _SUBPART.match(cite) or (cite.startswith(f"40 CFR {rule.part}.") and _SUBPART.match(rule.cite))
    return f"Part {found[1]} Subpart {found[2]}" if found else None


def _caps_emissions(verdict: Verdict) -> bool:
    scopes = (figure.scope for figure in verdict.result.ancestry())
    measured = any(scope and scope.run and scope.pollutant for scope in scopes)
    return verdict.direction == "maximum" and bool(verdict.scope.pollutant) and measured


def _is_plain(export: Export, verdict: Verdict) -> bool:
    """Whether judging each outlet's average by this number alone gives the verdicts that the test has."""
    outlets = {place.name for place in export.data.locations if place.role == "outlet"}
    judged = {
        figure
        for other in export.evaluation.verdicts
        if (other.limit.value, other.limit.unit_label) == (verdict.limit.value, verdict.limit.unit_label)
        and not other.alternative
        and other.result.name.startswith("mean_")
        for figure in other.result.inputs
    }
    results = [
        [
            figure
            for figure in export.results[run.id]
            if figure.scope and figure.scope.pollutant == verdict.scope.pollutant
        ]
        for run in export.data.runs
        if run.location in outlets and not run.void_reason
    ]
    return any(results) and all(judged.intersection(forms) for forms in results if forms)
