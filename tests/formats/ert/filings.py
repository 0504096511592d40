"""Small invented ERT files, and what the tests ask of them."""

import io
import zipfile
from xml.etree import ElementTree

from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.trace import convert
from stacktest.formats.ert import compare, read_ert, write_ert
from stacktest.formats.ert.run_results import results_by_run, states_by_run

GAS_RESULTS = {"Dry standard flow": "dscfm", "Moisture": "%", "Isokinetic rate": "%"}
DAY = "2025-06-10T00:00:00"
KEYS = {"Location": "Stack", "Method": "Method 5", "RunNumber": "1", "RunDate": DAY}


def row(table, **columns):
    cells = "".join(f"<{name}>{value}</{name}>" for name, value in columns.items() if value is not None)
    return f"<{table}>{cells}</{table}>"


def xml(*rows, location=True):
    plan = row("tblTestPlan", TestPlanTitle="Invented test", PDSiD="{SHARED}")
    stack = row("tblLocation", Location="Stack", DuctDiam=72) if location else ""
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<dataroot>{plan}{stack}{"".join(rows)}</dataroot>'.encode()
    )


def header(**changes):
    columns = {
        "PbHDR": 29.92,
        "PgHDR": 0,
        "VlcHDR": 100,
        "YHDR": 1,
        "CpHDR": 0.84,
        "DnHDR": 0.25,
        "PercCO2HDR": 10,
        "PercO2HDR": 8,
        "VacCkPost": 10,
        "LeakRtPost": 0,
        "PitotCkPost": "Yes",
    }
    return row("tblRunHeader", **KEYS | columns | changes)


def point(label, begin, meter, **changes):
    """Thirty minutes at standard conditions, so that standard volume is about the metered one."""
    readings = {
        "Velocity": 0.5,
        "StackTemp": 300,
        "DryGasInlet": 68,
        "DryGasOutlet": 68,
        "OrificePresActual": 0,
    }
    columns = {"Point": label, "BeginTime": begin, "EndTime": begin + 30, "GasMeter": meter, **readings}
    return row("tblRunPoints", **KEYS | columns | changes)


def meter_only(begin, meter, **more):
    return row("tblRunPoints", **KEYS | {"BeginTime": begin, "GasMeter": meter, "FilTempIn": 0} | more)


def lab(**changes):
    return row(
        "tblRunLab", **KEYS | {"Compound": "Filterable Particulate", "Mass": 20, "Units": "mg"} | changes
    )


POINTS = (point("A1", 0, 100), point("A2", 30, 120), meter_only(60, 140))
TRAIN = (header(), *POINTS, lab())


def read(*rows, **options):
    return read_ert(xml(*rows, **options), "invented.xml")


def notes(filing, matters=True):
    return "\n".join(str(note) for note in filing.filed.left_out if note.matters is matters)


def rechecked(filing):
    return compare(filing.filed, filing.data, evaluate(filing.data))


def zipped(members, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return packed.getvalue()


def exported(data):
    return write_ert(data, evaluate(data))


def tables(content, name):
    return [
        {cell.tag: cell.text for cell in entry} for entry in ElementTree.fromstring(content).findall(name)
    ]


def run_results(data, evaluation):
    """Every result of every run, and each audit's accuracy, under keys that survive a round trip."""
    results, states, found = results_by_run(evaluation), states_by_run(evaluation), {}
    for run in (run for run in data.runs if run.method != "19"):  # Its flow travels in the runs that take it.
        place = (run.location, run.condition, run.method, run.number, bool(run.void_reason))
        gas = [
            convert(figure, GAS_RESULTS[figure.title])
            for figure in states[run.id].values()
            if figure.title in GAS_RESULTS
        ]
        for figure in results[run.id] + gas:
            if figure.value is not None and not figure.basis.per:  # The ERT has one divisor.
                key = (*place, figure.scope.pollutant or figure.title, figure.unit_label)
                found.setdefault(key, []).append((float(figure.value), figure.flag or "ADL"))
        for figure in evaluation.figures.values():
            if (figure.scope.run, figure.name) == (run.id, "relative_accuracy") and figure.value is not None:
                found.setdefault((*place[:3], run.sheet.pollutant), []).append((float(figure.value), ""))
    return {key: sorted(values) for key, values in found.items()}
