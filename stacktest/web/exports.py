"""A list, as filtered and without its paging, as CSV or Excel. `_export.html` links to both."""

from collections.abc import Callable, Iterable, Mapping
from itertools import chain
from operator import attrgetter
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest
from django.utils.text import slugify

from stacktest.formats.tables.writer import Rows, write_csv, write_xlsx
from stacktest.web.downloads import download

Columns = Mapping[str, str | Callable[[Any], object]]  # by heading: a dotted attribute, or a function


def exported(request: HttpRequest, name: str, items: Iterable[Any], columns: Columns) -> FileResponse | None:
    """The file that `?export=` asks for, or None if the page itself is wanted."""
    ending = request.GET.get("export")
    if ending not in ("csv", "xlsx"):
        return None
    getters = [attrgetter(each) if isinstance(each, str) else each for each in columns.values()]
    listed = items.iterator(2000) if isinstance(items, QuerySet) else items
    rows: Rows = chain([list(columns)], ([get(item) for get in getters] for item in listed))
    content = write_csv(rows) if ending == "csv" else write_xlsx({name: rows})
    return download(content, f"{slugify(name)}.{ending}")
