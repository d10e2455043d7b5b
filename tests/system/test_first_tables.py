"""An embedded database starts from today's models, and must be what the migrations would have made."""

import sqlite3
from contextlib import closing

import pytest

from tests.system.conftest import installed


def structure(installation):
    with closing(sqlite3.connect(installation.folder / "data" / "ventbook.sqlite3")) as database:
        objects = database.execute("SELECT type, name, sql FROM sqlite_master").fetchall()
        tables = [name for kind, name, _ in objects if kind == "table"]
        return (
            {sql for kind, _, sql in objects if kind != "table"},
            {
                name: sorted(row[1:] for row in database.execute(f"PRAGMA table_info({name})"))
                for name in tables
            },
            {
                name: sorted(row[2:] for row in database.execute(f"PRAGMA foreign_key_list({name})"))
                for name in tables
            },
            sorted(database.execute("SELECT app, name FROM django_migrations")),
        )


@pytest.mark.slow
def test_the_first_command_makes_what_migrate_does(tmp_path, monkeypatch):
    monkeypatch.delenv("DATABASE_URL", raising=False)
    found = []
    for command in ("verify", "migrate"):
        (folder := tmp_path / command).mkdir()
        with installed(folder) as installation:
            installation.run(command)
            found.append(structure(installation))
    assert found[0] == found[1]
