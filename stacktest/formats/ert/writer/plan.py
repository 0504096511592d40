"""The test plan's tables: facility, tester, locations, control devices and limits."""

from datetime import date

from stacktest import __version__
from stacktest.formats.ert.names import WRITER
from stacktest.formats.ert.writer.export import Export
from stacktest.formats.summary import verdict_lines


def write(export: Export) -> None:
    _facility(export)
    _locations(export)
    void_reason = [
        f"{run.label} was voided: {run.run.void_reason}" for run in export.runs if run.run.void_reason
    ]
    # No table holds a verdict, or a result that spans runs.
    verdicts = [line for verdict in export.evaluation.verdicts for line in verdict_lines(verdict)]
    if comment := "\n".join(filter(None, [export.data.credit, *verdicts, *void_reason])):
        export.dump.add("tblComments", FieldID="Tester", Comment=comment)


def _facility(export: Export) -> None:
    data, part, today = export.data, export.test.rule.part, date.today()
    facility, unit, tester = data.facility, data.unit, data.tester
    parts = {"Part60": part == "60", "Part63": part == "63"}
    audited = any(run.method == "RATA" for run in data.runs)
    export.dump.add(
        "tblTestPlan",
        TestPlanID=1,
        TestPlanDate=data.planned_start or next(iter(data.days), None),
        TestPlanTitle=data.title,
        FacName=facility.name,
        FacAddress1=facility.street,
        FacCity=facility.city,
        FacCounty=facility.county,
        FacState=facility.state,
        FacZip=facility.postal_code,
        FacPOC=facility.official.name,
        FacPhone=facility.official.phone,
        FacEmail=facility.official.email,
        FINS=facility.frs_id,
        TestCoName=tester.name,
        TestCoAddress1=tester.address,
        TestCoPOC=tester.contact.name,
        TestCoPhone=tester.phone or tester.contact.phone,
        TestCoEmail=tester.contact.email,
        AirPermitNumber=facility.permit,
        PermittedSourceName=unit.name,
        PermittedMaxProcessRate=unit.capacity,
        **parts,
        Other=part == "503",
        RATA=audited,
        TestPurpose=data.purpose,
        SourceDesc=unit.description,
        SCC=unit.scc,
        PDSiD=export.report_id,
        PDSiDDate=today,
    )
    export.dump.add(
        "qryEFFacility",
        PDSiD=export.report_id,
        PDSiDDate=today,
        FacSCC=unit.scc,
        Process_Description=unit.description,
        Facility=facility.name,
        City=facility.city,
        State=facility.state,
        County=facility.county,
        Zip=facility.postal_code,
        FRS=facility.frs_id,
        TestCompany=tester.name,
        AirPermitNumber=facility.permit,
        PermitSourceName=unit.name,
        ERTv=f"{WRITER} {__version__}",
        **parts,
        RATA=audited,
        Other=part == "503",
        TestPurpose=data.purpose,
    )


def _locations(export: Export) -> None:
    dump, data = export.dump, export.data
    for place in data.locations:
        cells, sheet = export.test.ducts[place.name].cells, place.sheet
        controlled = place.role == "outlet" and bool(data.unit.control_devices)
        dump.add(
            "tblLocation",
            TestPlanID=1,
            Location=place.name,
            DuctDiam=cells.diameter,
            DuctLength=cells.length,
            DuctWidth=cells.width,
            UpStreamDist=cells.upstream,
            DwnStreamDist=cells.downstream,
            NumTravPorts=sheet.ports,
            NumPoints=sheet.ports and sheet.points_per_port and sheet.ports * sheet.points_per_port,
            Controlled=controlled,
            InletOutlet=place.role.capitalize(),
        )
        dump.add(
            "qryEFLocation",
            PDSiD=export.report_id,
            Location=place.name,
            DuctDiameter=cells.diameter,
            Controlled=controlled,
        )
    outlets = [place.name for place in data.locations if place.role == "outlet"]
    outlet = outlets[0] if len(outlets) == 1 else None
    for number, device in enumerate(data.unit.control_devices, start=1):
        dump.add("tblAPCDParams", tblAPCDParamID=number, TestPlanID=1, APCDName=device, location=outlet)
        dump.add("qryEFControls", PDSiD=export.report_id, location=outlet, APCDName=device)
