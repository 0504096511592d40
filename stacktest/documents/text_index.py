"""Trigram indexes of the names that people search for. Being derived, they are in no migration or backup."""

import logging
import sqlite3

from django.db import DatabaseError, connection, models, transaction

from stacktest.calc.sheets.renamed import both_spellings
from stacktest.documents.models import Document, Submission
from stacktest.facilities.models import Facility, Unit

COLUMNS: dict[type[models.Model], tuple[str, ...]] = {
    Document: ("title",),
    Facility: ("name",),
    Submission: ("title", "facility_name", "unit_name"),
    Unit: ("name",),
}
SHORTEST_WORD = 3

logger = logging.getLogger(__name__)


def holds(model: type[models.Model], word: str, through: str = "") -> models.Q:
    tests = [
        (f"{through}{column}__icontains", each) for column in COLUMNS[model] for each in both_spellings(word)
    ]
    return models.Q(*tests, _connector=models.Q.OR)


def ids_holding(model: type[models.Model], word: str, most: int) -> list[int]:
    if not _has_fts():
        return list(
            model._base_manager.filter(holds(model, word)).order_by().values_list("pk", flat=True)[:most]
        )
    index = f"words_{model._meta.db_table}"
    phrase = " OR ".join('"' + each.replace('"', '""') + '"' for each in both_spellings(word))
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT rowid FROM {index} WHERE {index} MATCH %s LIMIT %s", [phrase, most])
        return [pk for (pk,) in cursor.fetchall()]


def build_text_indexes(**signal: object) -> None:
    """Those that are missing."""
    present = connection.introspection.table_names()
    tables = {
        model._meta.db_table: names for model, names in COLUMNS.items() if model._meta.db_table in present
    }
    if _has_fts():
        for table, columns in tables.items():
            _build_on_sqlite(table, columns)
    elif connection.vendor == "postgresql":
        try:
            _build_on_postgresql(tables)
        except DatabaseError as error:
            logger.warning("Searches go without an index, for want of the extension pg_trgm: %s", error)


def _has_fts() -> bool:
    return connection.vendor == "sqlite" and sqlite3.sqlite_version_info >= (3, 34)


@transaction.atomic
def _build_on_sqlite(table: str, columns: tuple[str, ...]) -> None:
    index, names = f"words_{table}", ", ".join(columns)
    new, old = (", ".join(f"{row}.{name}" for name in ("id", *columns)) for row in ("new", "old"))
    add = f"INSERT INTO {index} (rowid, {names}) VALUES ({new});"
    drop = f"INSERT INTO {index} ({index}, rowid, {names}) VALUES ('delete', {old});"
    with connection.cursor() as cursor:
        # A migration that rebuilds a table drops its triggers.
        cursor.execute("SELECT 1 FROM sqlite_master WHERE name = %s", [f"{index}_added"])
        if cursor.fetchone():
            return
        for statement in (
            f"DROP TABLE IF EXISTS {index}",
            f"CREATE VIRTUAL TABLE {index} USING fts5({names}, content={table}, tokenize=trigram)",
            f"INSERT INTO {index} ({index}) VALUES ('rebuild')",
            f"CREATE TRIGGER {index}_added AFTER INSERT ON {table} BEGIN {add} END",
            f"CREATE TRIGGER {index}_changed AFTER UPDATE OF {names} ON {table} BEGIN {drop} {add} END",
            f"CREATE TRIGGER {index}_removed AFTER DELETE ON {table} BEGIN {drop} END",
        ):
            cursor.execute(statement)


@transaction.atomic
def _build_on_postgresql(tables: dict[str, tuple[str, ...]]) -> None:
    with connection.cursor() as cursor:
        for table, columns in tables.items():
            if f"words_{table}" not in connection.introspection.get_constraints(cursor, table):
                keys = ", ".join(f"upper({column}::text) gin_trgm_ops" for column in columns)
                cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
                cursor.execute(f"CREATE INDEX words_{table} ON {table} USING gin ({keys})")
