"""Process data. The ERT keeps it apart from the test runs, under process runs of its own numbering."""

from collections.abc import Iterator
from decimal import Decimal

from stacktest.calc.methods.base import Method
from stacktest.formats.ert.units import FACTORS, write_production_unit, write_unit
from stacktest.formats.ert.writer.export import Export

Parameter = tuple[str, str, bool]  # name, unit, and whether it is the production rate
_FACTOR_BY_PRODUCTION = {write_production_unit(factor.production): factor for factor in FACTORS.values()}


def write(export: Export) -> None:
    process_runs: dict[tuple[str, int, tuple[tuple[Parameter, Decimal], ...]], int] = {}
    for run in export.runs:
        if values := tuple(_values(run)):
            key = (run.run.condition, run.run.number, values)
            export.process_runs[run.run.id] = process_runs.setdefault(key, len(process_runs) + 1)
    found = dict.fromkeys(parameter for *_, values in process_runs for parameter, _ in values)
    # Parameter 1 is the one that emission factors divide by.
    first = 1 if any(production for *_, production in found) else 2
    for number, parameter in enumerate(sorted(found, key=lambda parameter: not parameter[2]), start=first):
        name, unit, production = parameter
        factor = _FACTOR_BY_PRODUCTION.get(unit) if production else None
        parts = {"POLL_UNIT": factor.mass, "MEASURE": factor.measure} if factor else {}
        scc = export.data.unit.scc
        export.dump.add(
            "tblProcessParams",
            ProcessParamID=number,
            TestPlanID=1,
            Name=name,
            UOM=unit,
            SCC=scc if production else None,
            TimeUnit="/hr" if factor else None,
            **parts,
        )
        for (*_, values), process_run in process_runs.items():
            if (value := dict(values).get(parameter)) is None:
                continue
            export.dump.add("tblProcessRunData", ProcessParamID=number, Run=process_run, Value=value)
            if production:
                export.dump.add(
                    "qryEFProcessParams",
                    PDSid=export.report_id,
                    SCC=scc,
                    ProcessRunNumber=process_run,
                    Process_Parameter=name,
                    Process_Parameter_Rate=unit,
                    Process_Parameter_Value=value,
                    **parts,
                )


def _values(run: Method) -> Iterator[tuple[Parameter, Decimal]]:
    for name, spec in run.run.process.specs().items():
        if spec.kind == "number" and (figure := run.process(name)).value is not None:
            production = name == "production_rate"
            unit = write_production_unit(figure.unit) if production else write_unit(figure.unit)
            yield (spec.label, unit, production), figure.value
    for figure in run.parameters.values():
        if figure.value is not None:
            yield (figure.title, write_unit(figure.unit), False), figure.value
