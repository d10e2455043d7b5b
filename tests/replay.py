"""Set-up that runs through the product once, and whose rows and files later tests get by plain inserts."""

from django.apps import apps
from django.conf import settings
from django.db import connection

from compliance.operations import tables
from compliance.tenancy.current import tenant
from tests import plants

_rows, _files = {}, {}


def once(set_up):
    """Found the organization `acme`, and fill it."""
    root = settings.MEDIA_ROOT
    with connection.cursor() as cursor:
        if set_up not in _rows:
            with tenant(plants.organization("acme")):
                set_up()
            _rows[set_up] = list(_read(cursor))
            _files[set_up] = {
                each.relative_to(root): each.read_bytes() for each in root.rglob("*") if each.is_file()
            }
            return
        for path, content in _files[set_up].items():
            (root / path).parent.mkdir(parents=True, exist_ok=True)
            (root / path).write_bytes(content)
        for statement, rows in _rows[set_up]:
            cursor.executemany(statement, rows)


def _read(cursor):
    for model in apps.get_models():
        if model.__module__.startswith(("compliance.", "reports.")):
            table = model._meta.db_table
            columns = ", ".join(map(connection.ops.quote_name, tables.columns(model)))
            cursor.execute(f"SELECT {columns} FROM {table}")
            if rows := cursor.fetchall():
                yield f"INSERT INTO {table} ({columns}) VALUES ({', '.join(['%s'] * len(rows[0]))})", rows
