"""The test plan's tables: facility, tester, locations, control devices and limits."""

import re
from collections.abc import Iterator
from datetime import date

from stacktest import __version__
from stacktest.calc.trace.verdicts import Verdict
from stacktest.formats.ert.names import WRITER, write_pollutant
from stacktest.formats.ert.units import write_unit
from stacktest.formats.ert.writing.export import Export


def write(export: Export) -> None:
    _facility(export)
    _locations(export)
    _limits(export)
    set_aside = [
        f"{run.label} was set aside: {run.run.set_aside}" for run in export.runs if run.run.set_aside
    ]
    if comment := "\n".join(filter(None, [export.data.credit, *set_aside])):
        export.dump.add("tblComments", FieldID="Tester", Comment=comment)


def _facility(export: Export) -> None:
    data, part, today = export.data, export.test.rule.part, date.today()
    facility, unit, tester = data.facility, data.unit, data.tester
    parts = {"Part60": part == "60", "Part63": part == "63"}
    audited = any(run.method == "RATA" for run in data.runs)
    export.dump.add(
        "tblTestPlan", TestPlanID=1, TestPlanDate=data.planned_start or next(iter(data.days), None),
        TestPlanTitle=data.title, FacName=facility.name, FacAddress1=facility.street, FacCity=facility.city,
        FacCounty=facility.county, FacState=facility.state, FacZip=facility.postal_code,
        FacPOC=facility.official.name, FacPhone=facility.official.phone, FacEmail=facility.official.email,
        FINS=facility.frs_id, TestCoName=tester.name, TestCoAddress1=tester.address,
        TestCoPOC=tester.contact.name, TestCoPhone=tester.phone or tester.contact.phone,
        TestCoEmail=tester.contact.email, AirPermitNumber=facility.permit, PermittedSourceName=unit.name,
        PermittedMaxProcessRate=unit.capacity, **parts, Other=part == "503", RATA=audited,
        TestPurpose=data.purpose, SourceDesc=unit.description, SCC=unit.scc, PDSiD=export.report_id,
        PDSiDDate=today,
    )  # fmt: skip
    export.dump.add(
        "qryEFFacility", PDSiD=export.report_id, PDSiDDate=today, FacSCC=unit.scc,
        Process_Description=unit.description, Facility=facility.name, City=facility.city,
        State=facility.state, County=facility.county, Zip=facility.postal_code, FRS=facility.frs_id,
        TestCompany=tester.name, AirPermitNumber=facility.permit, PermitSourceName=unit.name,
        ERTv=f"{WRITER} {__version__}", **parts, RATA=audited, Other=part == "503",
        TestPurpose=data.purpose,
    )  # fmt: skip


def _locations(export: Export) -> None:
    dump, data = export.dump, export.data
    for place in data.locations:
        cells, sheet = export.test.ducts[place.name].cells, place.sheet
        controlled = place.role == "outlet" and bool(data.unit.control_devices)
        dump.add(
            "tblLocation", TestPlanID=1, Location=place.name, DuctDiam=cells.diameter,
            DuctLength=cells.length, DuctWidth=cells.width, UpStreamDist=cells.upstream,
            DwnStreamDist=cells.downstream, NumTravPorts=sheet.ports,
            NumPoints=sheet.ports and sheet.points_per_port and sheet.ports * sheet.points_per_port,
            Controlled=controlled, InletOutlet=place.role.capitalize(),
        )  # fmt: skip
        dump.add(
            "qryEFLocation", PDSiD=export.report_id, Location=place.name, DuctDiameter=cells.diameter,
            Controlled=controlled,
        )  # fmt: skip
    outlets = [place.name for place in data.locations if place.role == "outlet"]
    outlet = outlets[0] if len(outlets) == 1 else None
    for number, device in enumerate(data.unit.control_devices, start=1):
        dump.add("tblAPCDParams", tblAPCDParamID=number, TestPlanID=1, APCDName=device, location=outlet)
        dump.add("qryEFControls", PDSiD=export.report_id, location=outlet, APCDName=device)


def _limits(export: Export) -> None:
    rule = export.test.rule
    subpart = re.search(r"subpart (\w+)", f"{rule.cite} {rule.title}", re.I)
    regulation = f"Part {rule.part} Subpart {subpart[1]}" if subpart and rule.part else None
    for verdict in _ceilings(export):
        limit = verdict.limit
        part = regulation if limit.source is None and limit.cite.startswith("40 CFR") else None
        pollutant = write_pollutant(verdict.scope.pollutant or "", limit.basis.compound)
        unit = write_unit(limit.unit, limit.basis.oxygen)
        described = limit.cite + (f"; or {verdict.alternative.title}" if verdict.alternative else "")
        export.dump.add_once(
            "tblRegs", Part_SubPart=part, RegDesc=described, Compound=pollutant, Limit=limit, Unit=unit
        )
        export.dump.add_once(
            "qryEFRegs", PDSid=export.report_id, Part_SubPart=part, NonPart60_63RuleDesc=described,
            PollName=pollutant, Limit=limit, EmissionUnit=unit,
        )  # fmt: skip


def _ceilings(export: Export) -> Iterator[Verdict]:
    """The ERT's limits are all maxima on a pollutant; a least efficiency would be read as one."""
    for verdict in export.evaluation.verdicts:
        if verdict.direction == "maximum" and verdict.scope.pollutant and verdict.limit.value is not None:
            yield verdict
