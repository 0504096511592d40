"""An analyzer run's calibration gases, from its calibration set and the cylinder inventory."""

from collections.abc import Callable, Collection
from decimal import Decimal
from typing import Any

from stacktest.errors import Refusal
from stacktest.formats.ert.reader.document import Document, Row

_LEVELS = {"zero": "DZ", "low": "DL", "mid": "DM", "high": "DH"}
_MOST = 1000
Gas = dict[str, Any]


class Calibrations:
    def __init__(self, document: Document) -> None:
        self._cylinders: dict[str, list[Row]] = {}
        self._sets: dict[tuple[str, str], list[Row]] = {}
        if max(len(document.rows("tblCylInv")), len(document.rows("tblCals"))) > _MOST:
            raise Refusal(f"This file has more than {_MOST:,} cylinders or calibration sets.")
        for row in document.rows("tblCylInv"):
            self._cylinders.setdefault(row.text("CylID").lower(), []).append(row)
        for row in document.rows("tblCals"):
            self._sets.setdefault(_place(row), []).append(row)
        self._unused = dict.fromkeys(document.rows("tblCals"))

    def entries(
        self, run: Row, levels: Collection[str], scale: Callable[[Decimal | None], Decimal | None]
    ) -> dict[str, Any]:
        """The sheet's `gases`, `upscale` and `span`. `scale` puts a concentration in the sheet's unit."""
        found = self._set_of(run)
        gases = self._gases(found, levels) if found else {}
        self._place_zero(run, gases)
        upscale = self._place_upscale(run, gases)
        rows = [
            gas | {"level": level} | {name: scale(gas.get(name)) for name in ("certified", "response")}
            for level in _LEVELS
            if (gas := gases.get(level))
        ]
        return {"gases": rows, "upscale": upscale, "span": scale(found.amount("Span")) if found else None}

    def list_unused(self) -> None:
        for row in self._unused:
            row.leave_out("no run that could be recomputed uses this calibration set.", matters=False)

    def _set_of(self, run: Row) -> Row | None:
        here = self._sets.get(_place(run), [])
        named = [row for row in here if row.text("Set") == run.text("CalSet")]
        found = named or ([] if run.amount("CalSet") else here)
        if len(found) == 1:
            self._unused.pop(found[0], None)
            return found[0]
        if run.amount("CalSet") or here:
            run.note(f"Its calibration set “{run.text('CalSet')}” is missing, or stands twice.")
        return None

    def _gases(self, found: Row, levels: Collection[str]) -> dict[str, Gas]:
        gases = {}
        for level, prefix in _LEVELS.items():
            named = found.text(f"{prefix}CylID")
            response = (found.number if named and level == "zero" else found.amount)(f"{prefix}RV")
            if named or response is not None:
                gases[level] = self._cylinder(found, f"{prefix}CylID") | {"response": response}
        if (
            "low" not in levels
            and (low := gases.pop("low", None))
            and gases.setdefault("zero", low) is not low
        ):
            found.note("Its low gas was left out: this method takes a zero or a low gas.", matters=False)
        return gases

    def _cylinder(self, row: Row, column: str) -> Gas:
        if not (named := row.text(column)):
            return {}
        found = self._cylinders.get(named.lower()) or [
            cylinder
            for name, cylinders in self._cylinders.items()
            if name.startswith(f"{named.lower()} ")
            for cylinder in cylinders
        ]
        values = {cylinder.number("CertValue") for cylinder in found}
        if len(values) != 1:
            row.note(f"Cylinder “{named}” is not in the inventory, or is there with two values.")
            return {"cylinder": named}
        if (listed := found[0].text("CylID")).lower() != named.lower():
            row.note(f"Cylinder “{named}” was taken to be “{listed}”.")
        return {"cylinder": listed, "certified": values.pop(), "expires": found[0].day("ExpDate")}

    def _place_zero(self, run: Row, gases: dict[str, Gas]) -> None:
        used = self._system_gas(run, "Z")
        zero = gases.setdefault("zero", used)
        if used.get("certified") not in (None, zero.get("certified")):
            run.note("Its zero gas is not that of its calibration set. The run's own was used.")
            gases["zero"] = used
        elif zero.get("certified") is None and run.amount("CalPreHRV"):
            run.note("Its zero gas has no certified value. It was taken to be 0, as the ERT takes it.")
            zero["certified"] = Decimal(0)

    def _place_upscale(self, run: Row, gases: dict[str, Gas]) -> str:
        """The level of the gas used in the system checks, on which the bias correction rests."""
        used = self._system_gas(run, "H")
        value = used.get("certified")
        upper = [level for level in ("mid", "high", "low") if level in gases]
        for level in upper:
            if value is not None and gases[level].get("certified") == value:
                return level
        if value is not None or run.amount("CalPreHRV"):
            level = "high" if "mid" in gases and "high" not in gases else "mid"
            if level in gases:
                run.note(
                    f"Its upscale gas is unnamed or not in its calibration set, and replaces the {level} gas."
                )
            gases[level] = used
            return level
        return "mid"

    def _system_gas(self, run: Row, gas: str) -> Gas:
        before, after = (self._cylinder(run, f"Cal{moment}{gas}CylID") for moment in ("Pre", "Post"))
        if before and after and before.get("certified") != after.get("certified"):
            run.note("It names different gases before and after the run. The one before was used for both.")
        return before or after


def _place(row: Row) -> tuple[str, str]:
    return row.text("Location").lower(), row.text("Method").lower()
