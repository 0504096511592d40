"""The records that files are imported into: a run, all of a test's runs, its inputs, and a unit's records."""

from dataclasses import dataclass
from datetime import UTC, tzinfo
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from stacktest.accounts.models import User
from stacktest.calc.engine.evaluate import evaluate_location
from stacktest.calc.methods import get_method
from stacktest.calc.sheets import Sheet
from stacktest.editor.models import SheetHolder
from stacktest.facilities.models import Unit
from stacktest.formats.sheet_tables import Target
from stacktest.runs.models import Run, RunWindow, Test
from stacktest.web.pages import Link

PLACES: dict[str, Any] = {"run": Run, "window": RunWindow, "test": Test, "runs": Test, "unit": Unit}


@dataclass
class Destination:
    kind: str
    holder: SheetHolder
    unit: Unit
    test: Test | None
    url: str

    @classmethod
    def find(cls, user: User, kind: str, pk: int) -> "Destination":
        if kind not in PLACES:
            raise Http404
        holder = get_object_or_404(PLACES[kind].objects.visible_to(user), pk=pk)
        if isinstance(holder, Run | RunWindow):
            return cls(kind, holder, holder.test.unit, holder.test, holder.get_absolute_url())
        if isinstance(holder, Test):
            page = "runs:inputs" if kind == "test" else "runs:test"
            return cls(kind, holder, holder.unit, holder, reverse(page, args=[pk]))
        return cls(kind, holder, holder, None, reverse("facilities:profile", args=[pk]))

    @property
    def crumbs(self) -> list[Link]:
        if self.kind == "runs" and self.test:
            return self.test.crumbs
        title = {"test": "Limits and inputs", "unit": "Profile and records"}.get(self.kind, str(self.holder))
        return [*(self.test or self.unit).crumbs, Link(title, self.url)]

    @property
    def made_for(self) -> str:
        """What its blank workbook says that it is for."""
        if isinstance(self.holder, Run):
            return get_method(self.holder.method).title
        if isinstance(self.holder, RunWindow):
            return "A run's times and process data"
        return "A test's limits and inputs" if self.test else "A unit's profile and records"

    @property
    def zone(self) -> tzinfo:
        return self.unit.facility.local(timezone.now()).tzinfo or UTC

    def sheets(self) -> dict[str, Sheet]:
        return {root: self.holder.sheet(root) for root in self.holder.sheet_classes()}

    def target(self, path: str) -> Target:
        root, _, name = path.partition(".")
        sheet_class = self.holder.sheet_classes().get(root)
        spec = sheet_class.specs().get(name) if sheet_class else None
        if spec is None or spec.kind != "table":
            raise Http404
        pollutant = self.holder.analyzed_gas if isinstance(self.holder, Run) else ""
        sheet = self.holder.sheet_in_effect(root) if isinstance(self.holder, Run) else self.holder.sheet(root)
        return Target(path, sheet, pollutant, self.zone)

    def purpose(self, target: Target) -> str:
        """What a remembered mapping is for. A logger's channel depends on the gas and where it is sampled."""
        if target.is_log and isinstance(self.holder, Run):
            return f"{target.name}:{target.pollutant}:{self.holder.location_id}"
        return f"{target.name}:{target.row_class.__name__}"

    def laid_out(self) -> dict[str, list[dict[str, Any]]]:
        """Rows for the sampling location's traverse points, where it has them."""
        if not isinstance(run := self.holder, Run):
            return {}
        layout = evaluate_location(run.test.data([run]), run.location.name).layouts[run.location.name]
        tables = run.sheet("sheet").laid_out(layout.ports or 0, layout.points_per_port or 0, 1, "")
        return {f"sheet.{name}": rows for name, rows in tables.items()}
