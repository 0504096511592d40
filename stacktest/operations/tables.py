"""Any table's rows as lines of JSON, and its last id, in forms that both databases read back exactly."""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.db import connection, models
from django.db.migrations.state import ProjectState
from django.utils.duration import duration_iso_string

_BATCH = 200


def tables_in(state: ProjectState) -> dict[str, type[models.Model]]:
    found = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in found if model._meta.managed and not model._meta.proxy}


def columns_of(model: type[models.Model]) -> dict[str, Any]:
    return {field.attname: field for field in model._meta.local_concrete_fields if not field.generated}


def read_rows(model: type[models.Model]) -> Iterator[bytes]:
    names = sorted(columns_of(model))
    rows: Any = models.QuerySet(model).order_by(model._meta.pk.attname).values_list(*names)
    for row in rows.iterator(_BATCH):
        yield json.dumps(dict(zip(names, row, strict=True)), default=_text).encode() + b"\n"


def write_rows(model: type[models.Model], lines: Iterable[bytes]) -> None:
    """In plain SQL, since saving a model would stamp it with the present time."""
    fields, quote = columns_of(model), connection.ops.quote_name
    columns = ", ".join(quote(field.column) for field in fields.values())
    statement = (
        f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    )
    rows = ([_stored(field, row[name]) for name, field in fields.items()] for row in map(json.loads, lines))
    with connection.cursor() as cursor:
        while batch := list(islice(rows, _BATCH)):
            cursor.executemany(statement, batch)


def _text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup has no form for a {type(value).__name__}.")


def _stored(field: Any, value: Any) -> Any:
    if value is None and field.null:
        return None
    if isinstance(field, models.JSONField):
        return field.get_db_prep_value(value, connection)
    return field.get_db_prep_save(field.to_python(value), connection)


_SEQUENCES = """
    SELECT owner.relname, sequence.oid::regclass AS sequence FROM pg_depend
    JOIN pg_class sequence ON sequence.oid = objid AND sequence.relkind = 'S'
    JOIN pg_class owner ON owner.oid = refobjid AND pg_table_is_visible(owner.oid)
    WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass
"""


def read_counters() -> dict[str, int]:
    """By table."""
    if "django_migrations" not in connection.introspection.table_names():
        return {}
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name, seq FROM sqlite_sequence")
        else:
            cursor.execute(
                f"SELECT relname, pg_sequence_last_value(sequence) FROM ({_SEQUENCES}) AS found "
                "WHERE has_table_privilege(sequence, 'SELECT')"
            )
        return {table: last for table, last in cursor.fetchall() if last}


def raise_counters(counters: dict[str, int]) -> None:
    """None is lowered."""
    now, tables = read_counters(), connection.introspection.table_names()
    with connection.cursor() as cursor:
        for table, last in counters.items():
            if table not in tables or last <= now.get(table, 0):
                continue
            if connection.vendor == "sqlite":
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
            else:
                cursor.execute(
                    f"SELECT setval(sequence, %s) FROM ({_SEQUENCES}) AS found WHERE relname = %s",
                    [last, table],
                )
