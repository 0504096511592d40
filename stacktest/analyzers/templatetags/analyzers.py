from typing import Any

from django import template

from stacktest.analyzers import cells
from stacktest.analyzers.models import Filled
from stacktest.analyzers.tables import rows_url
from stacktest.calc.trace.notation import figure_text
from stacktest.editor.services import SheetUpdate
from stacktest.runs.models import Run, RunWindow

register = template.Library()
register.filter("brief", figure_text)


@register.inclusion_tag("analyzers/_sources.html")
def day_sources(holder: Run | RunWindow) -> dict[str, Any]:
    """Which of a sheet's values came from an analyzer day, and from which rows of its log."""
    sheets, days = SheetUpdate(holder, None), []
    where = {"run" if isinstance(holder, Run) else "window": holder}
    for filled in Filled.objects.filter(**where).select_related("day__location"):
        rows = [
            {
                "label": cells.label(sheets, each.cell),
                "text": cells.shown(sheets, each.cell, each.text),
                "source": each.source,
                "url": each.source and rows_url(filled.day, each.source),
                "differs": cells.read(sheets, each.cell) != each.text,
            }
            for each in map(cells.Value.load, filled.values)
            if each.text
        ]
        days.append((filled.day, rows))
    return {"days": days}
