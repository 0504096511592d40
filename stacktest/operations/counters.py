"""The last id that each table gave out. History outlives a discarded record, so an id is never used twice."""

from django.db import connection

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
