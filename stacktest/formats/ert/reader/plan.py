"""The test plan's tables: facility, tester, locations, target pollutants and limits."""

from collections import defaultdict
from typing import Any

from stacktest.calc.inputs.permit_limits import PermitLimits
from stacktest.errors import Refusal
from stacktest.formats.ert.names import NOT_PLAIN, read_pollutant
from stacktest.formats.ert.reader.common import OFTEN_ZERO
from stacktest.formats.ert.reader.document import Document, Row
from stacktest.formats.ert.reader.draft import Draft

MOST_LIMITS = PermitLimits.specs()["rows"].most_rows
_DISTANCES = {
    "diameter": "DuctDiam",
    "length": "DuctLength",
    "width": "DuctWidth",
    "upstream": "UpStreamDist",
    "downstream": "DwnStreamDist",
    "ports": "NumTravPorts",
    "points": "NumPoints",
}


def read_parties(document: Document, plan: Row) -> dict[str, Any]:
    def joined(*columns: str) -> str:
        return ", ".join(filter(None, map(plan.text, columns)))

    devices = (row.text("APCDName") for row in document.rows("tblAPCDParams"))
    return {
        "title": plan.text("TestPlanTitle"),
        "purpose": plan.text("TestPurpose", long=True),
        "facility": {
            "name": plan.text("FacName"),
            "street": joined("FacAddress1", "FacAddress2"),
            "city": plan.text("FacCity"),
            "county": plan.text("FacCounty"),
            "state": plan.text("FacState"),
            "postal_code": plan.text("FacZip"),
            "frs_id": plan.text("FINS"),
            "permit": plan.text("AirPermitNumber"),
            "official": {
                "name": plan.text("FacPOC"),
                "email": plan.text("FacEmail"),
                "phone": plan.text("FacPhone"),
            },
        },
        "unit": {
            "name": plan.text("PermittedSourceName") or plan.text("PermittedSourceID"),
            "description": plan.text("SourceDesc", long=True),
            "scc": plan.text("SCC"),
            "capacity": plan.text("PermittedMaxProcessRate"),
            "control_devices": list(dict.fromkeys(filter(None, devices))),
        },
        "tester": {
            "name": plan.text("TestCoName"),
            "address": joined("TestCoAddress1", "TestCoAddress2", "TestCoCity", "TestCoState", "TestCoZip"),
            "phone": plan.text("TestCoPhone"),
            "contact": {"name": plan.text("TestCoPOC"), "email": plan.text("TestCoEmail")},
        },
    }


def read_locations(draft: Draft) -> None:
    """Rows of one name are one location. Where they disagree, neither value is trusted."""
    named: dict[str, list[Row]] = defaultdict(list)
    for row in draft.document.rows("tblLocation"):
        if row.text("Location"):
            named[row.text("Location").lower()].append(row)
        else:
            row.leave_out("it names no location.")
    for first, *repeats in named.values():
        name = first.text("Location")
        sheet: dict[str, Any] = {}
        for row in repeats:
            row.note(f"“{name}” stands twice; the rows were merged.", matters=False)
        for field, column in _DISTANCES.items():
            values = list(dict.fromkeys(filter(None, (row.amount(column) for row in (first, *repeats)))))
            if len(values) > 1:
                both = " and ".join(f"{value:f}" for value in values[:3])
                first.note(
                    f"“{name}” stands twice, with {column} {both}. It was left blank: enter the right one."
                )
            elif values:
                sheet[field] = values[0]
        if "diameter" not in sheet and {"length", "width"} & set(sheet):
            sheet["shape"] = "rectangular"
        elif {"length", "width"} <= set(sheet):
            first.note(f"“{name}” has both a diameter and sides. The diameter was used.")
        inlet = any(row.text("InletOutlet").lower() == "inlet" for row in (first, *repeats))
        draft.add_location(name, role="inlet" if inlet else "outlet", sheet=sheet)


def judge_lone_inlet(draft: Draft) -> None:
    """Filings often mark their only stack as an inlet, where no limit would apply."""
    first, *others = list(draft.locations.values()) or [{}]
    if first.get("role") == "inlet" and not others and not draft.document.is_ours:
        first["role"] = "outlet"
        draft.document.note(
            first["name"], "It is marked Inlet, but was judged since it is the only location."
        )


def share_out_points(draft: Draft) -> None:
    """NumPoints should be the total, but testers also enter one port's. The traverses tell which."""
    for place in draft.locations.values():
        points, ports = place["sheet"].pop("points", None), place["sheet"].get("ports")
        if points is None:
            continue
        visited = {_points_visited(run.sheet) for run in draft.runs if run.location == place["name"]}
        if ports and points * ports in visited:
            place["sheet"]["points_per_port"] = points
        elif ports and (each := points / ports) == each.to_integral_value():
            place["sheet"]["points_per_port"] = each
        else:
            draft.document.note(
                place["name"], f"NumPoints {points:f} cannot be shared evenly among its ports."
            )


def _points_visited(sheet: dict[str, Any]) -> int:
    rows = sheet.get("readings", [])
    labels = [row.get("point") if "minutes" in row else None for row in rows]
    return sum(label not in (None, before) for before, label in zip([None, *labels], labels, strict=False))


def read_targets(draft: Draft) -> None:
    for row in draft.document.rows("tblMethodParams"):
        if target := row.text("TargetPoll"):
            draft.targets[row.text("Location").lower(), row.text("TestMethod").lower()].append(target)


def read_limits(draft: Draft) -> None:
    limits: dict[tuple[object, ...], dict[str, Any]] = {}
    for row in draft.document.rows("tblRegs"):
        pollutant, compound = read_pollutant(row.text("Compound"))
        unit, oxygen = draft.unit(row.text("Unit"), pollutant)
        value = row.number("Limit") if pollutant in OFTEN_ZERO else row.amount("Limit")
        if not (pollutant and unit) or value is None:
            row.leave_out("a limit needs a pollutant, a number other than 0 and a unit.")
            continue
        if row.text("RegDesc").endswith(NOT_PLAIN):
            stated = f"{value:f} {row.text('Unit')} for {pollutant}"
            row.note(f"The limit of {stated} is not judged, since it is not one on a plain average.")
            value = None
        limit = {"pollutant": pollutant, "value": value, "unit": unit, "oxygen": oxygen, "compound": compound}
        cite = ", ".join(filter(None, [row.text("Part_SubPart"), row.text("RegDesc")]))
        limits.setdefault((*limit.values(), cite), limit | {"cite": cite})
    draft.limits = list(limits.values())
    if len(draft.limits) > MOST_LIMITS:
        raise Refusal(f"This file has more than {MOST_LIMITS} limits.")


def note_scope_of_limits(draft: Draft) -> None:
    outlets = {place["name"] for place in draft.locations.values() if place["role"] == "outlet"}
    judged = {run.place[:2] for run in draft.runs if run.location in outlets}
    if len(judged) > 1 and any(limit["value"] for limit in draft.limits) and not draft.document.is_ours:
        scope = "The file does not say where each applies, so every outlet and mill state is judged alone."
        draft.document.note("Limits", scope)
