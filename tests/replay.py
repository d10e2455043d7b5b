"""Set-up that runs through the product once, and whose rows later tests get by plain inserts."""

from django.apps import apps
from django.db import connection

_rows = {}


def once(name, set_up):
    with connection.cursor() as cursor:
        if name not in _rows:
            set_up()
            _rows[name] = list(_read(cursor))
            return
        for statement, rows in _rows[name]:
            cursor.executemany(statement, rows)


def _read(cursor):
    for model in apps.get_models():
        if model.__module__.startswith(("compliance.", "reports.")):
            table = model._meta.db_table
            cursor.execute(f"SELECT * FROM {table}")
            if rows := cursor.fetchall():
                yield f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(rows[0]))})", rows
