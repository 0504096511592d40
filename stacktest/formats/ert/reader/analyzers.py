"""The instrumental table: a run's average, its system checks and the state of the stack gas."""

from decimal import Decimal
from typing import Any

from stacktest.calc.methods import get_method
from stacktest.calc.methods.shared.analyzer import AnalyzerSheet
from stacktest.calc.reference.pollutants import CARBON_DIOXIDE, CO, NOX, OXYGEN, SO2, THC
from stacktest.calc.trace.units import convert_value, kind_of
from stacktest.formats.ert.names import DILUENTS, method_key, read_audit
from stacktest.formats.ert.reader.audits import Audits
from stacktest.formats.ert.reader.calibrations import Calibrations
from stacktest.formats.ert.reader.document import Row
from stacktest.formats.ert.reader.draft import Draft, DraftRun
from stacktest.formats.ert.units import read_unit

_REFERENCE_METHODS = {NOX: "7E", SO2: "6C", CO: "10", OXYGEN: "3A", CARBON_DIOXIDE: "3A", THC: "25A"}
_SYSTEM_CHECKS = {"before": "Pre", "after": "Post"}
_SAME_READING = Decimal("0.00005")  # the ERT keeps Cgas to four decimals


def read_analyzers(draft: Draft, audits: Audits) -> None:
    calibrations = Calibrations(draft.document)
    for row in draft.document.rows("tblRunDataITM"):
        audit, raw = read_audit(row.text("Method")), row.amount("Cavg") is not None
        if audit and not raw:
            audits.add(row, None)
        elif row.text("Method") and (row.text("Run") or raw):
            audits.add(row, _run(draft, row, calibrations))
        else:
            row.leave_out("it names no method, or has neither a run number nor an average.")
    calibrations.list_unused()


def _run(draft: Draft, row: Row, calibrations: Calibrations) -> DraftRun:
    name, audit = row.text("Method"), read_audit(row.text("Method"))
    pollutant, compound = draft.target(row)
    diluent = next((gas for gas, formula in DILUENTS.items() if name.upper().endswith(f" {formula}")), None)
    pollutant = audit[0] if audit else diluent or pollutant
    key = _REFERENCE_METHODS.get(pollutant or "") if audit else method_key(name)
    unit = _sheet_unit(row, key, pollutant) if key else None
    if key and unit:
        gas = DILUENTS.get(pollutant or "", "O2") if key == "3A" else ""
        run = draft.add_run(row, key, series=f"{gas} {'audit' if audit else ''}".strip())
        pollutant = _raw_data(run, row, calibrations, unit, pollutant, compound)
    else:
        run = draft.add_run(row, "OTHER", series=name)
        run.fill(method_name=name)
        _as_filed(run, row, pollutant, compound)
    state = {"oxygen": row.amount("PercO2"), "carbon_dioxide": row.amount("PercCO2")}
    if run.method == "3A" and "average" in run.sheet:
        del state[run.sheet["gas"]]  # the ERT's copy of this run's own result
    run.fill(
        start=row.clock("StartTime"),
        end=row.clock("EndTime"),
        flow=row.amount("Qsd"),
        moisture=row.amount("MoisturePerc"),
        fuel_factor=row.amount("Fd"),
        **state,
    )
    for column in ("Cgas", "Cgasw"):
        filed_unit, oxygen = read_unit(row.text(f"{column}Units"), pollutant or "")
        if pollutant and filed_unit:
            about = {"pollutant": pollutant, "compound": compound, "oxygen": oxygen}
            draft.file(run, row, column, row.amount(column), filed_unit, **about)
    run.pollutant = pollutant
    return run


def _sheet_unit(row: Row, key: str, pollutant: str | None) -> tuple[str, str] | None:
    """The unit filed, and the one like it that the method's sheet takes. None if it cannot be recomputed."""
    sheet_class = get_method(key).sheet_class
    if not issubclass(sheet_class, AnalyzerSheet) or (row.amount("Cavg") is None and row.amount("Cgas")):
        return None
    filed = read_unit(row.text("CavgUnits"), pollutant or OXYGEN)[0]
    if not filed:
        filed = sheet_class.model_fields["unit"].default
        row.note(f"Its average has no unit. The method's usual one, {filed}, was taken.")
    offered = sheet_class.specs()["unit"].choices or ()
    return next(((filed, unit) for unit in offered if kind_of(unit) == kind_of(filed)), None)


def _raw_data(
    run: DraftRun,
    row: Row,
    calibrations: Calibrations,
    units: tuple[str, str],
    pollutant: str | None,
    compound: str | None,
) -> str:
    """Returns the pollutant that the run measures."""

    def scale(value: Decimal | None) -> Decimal | None:
        return value and convert_value(value, *units)

    method: Any = get_method(run.method)
    entries = calibrations.entries(row, method.sheet_class.levels(), scale)
    span = entries.pop("span")
    named = dict.fromkeys(map(row.text, ("AnalyzerMake", "AnalyzerModel", "AnalyzerSN")))
    run.fill(**entries, analyser=", ".join(filter(None, named)), unit=units[1])
    for moment, prefix in _SYSTEM_CHECKS.items():
        # A zero response is a reading wherever its upscale partner was entered.
        upscale = row.amount(f"Cal{prefix}HRV")
        zero = (row.amount if upscale is None else row.number)(f"Cal{prefix}ZRV")
        run.fill(**{f"zero_{moment}": scale(zero), f"upscale_{moment}": scale(upscale)})
    run.fill(average=scale((row.number if "upscale_after" in run.sheet else row.amount)("Cavg")))
    if run.takes("span"):
        run.fill(span=span, compound=compound)
        if not compound:
            row.note("The file does not say what the hydrocarbons are stated as. Propane was taken.")
    elif span and not any(gas["level"] == "high" and gas["certified"] == span for gas in entries["gases"]):
        row.note(f"Its span, {span:f}, is not its high gas. Our checks take the high gas as the span.")
    if run.method != "3A":
        return method.pollutant
    run.fill(gas="carbon_dioxide" if pollutant == CARBON_DIOXIDE else "oxygen")
    return CARBON_DIOXIDE if pollutant == CARBON_DIOXIDE else OXYGEN


def _as_filed(run: DraftRun, row: Row, pollutant: str | None, compound: str | None) -> None:
    column = "Cgas" if row.amount("Cgas") is not None else "Cgasw"
    value, (unit, oxygen) = row.amount(column), read_unit(row.text(f"{column}Units"), pollutant or "")
    if not (pollutant and unit) or value is None:
        row.leave_out(
            "it cannot be recomputed here, and its result is missing a pollutant, a value or a unit."
        )
        return
    row.note(
        "Its method, unit or raw average is not one that can be recomputed. Its result was taken as filed."
    )
    result = {"pollutant": pollutant, "value": value, "unit": unit, "oxygen": oxygen, "compound": compound}
    run.fill(results=[result])


def link_diluents(draft: Draft) -> None:
    """An O₂ or CO₂ that is a copy of a Method 3A result is taken from that run, so that its checks count."""
    corrected = {result.run: result.value for result in draft.results if result.column.endswith(".Cgas")}
    for lender in draft.runs:
        if lender.method != "3A" or lender.void_reason or not {"gas", "average"} <= set(lender.sheet):
            continue
        gas, value = lender.sheet["gas"], corrected.get(lender.id)
        for run in draft.runs:
            beside = run.method != "3A" and run.place == lender.place and run.takes(f"{gas}_from")
            if beside and value and gas in run.sheet and abs(run.sheet[gas] - value) <= _SAME_READING:
                del run.sheet[gas]
                run.sheet[f"{gas}_from"] = lender.id
