"""Outgrowing one machine."""

import json
import zipfile

import pytest

from tests.operations.servers import object_store
from tests.operations.stack import needs_postgresql
from tests.plants import ROOT
from tests.system.conftest import Installation

pytestmark = [pytest.mark.slow, needs_postgresql]


def parsed(value):
    """PostgreSQL respells what it keeps as jsonb. What is hashed, `restore` has verified to the letter."""
    try:
        return json.loads(value) if isinstance(value, str) and value[:1] in ("{", "[") else value
    except ValueError:
        return value


def contents(path):
    with zipfile.ZipFile(path) as backup:
        return {
            name: [list(map(parsed, json.loads(line))) for line in backup.open(name)]
            if name.startswith("tables/")
            else backup.read(name)
            for name in backup.namelist()
            if name != "manifest.json"
        }


def test_every_kind_of_record_moves_from_sqlite_and_a_disk_to_postgresql_and_a_bucket(real, tmp_path):
    embedded = {
        name: value for name, value in real.environment.items() if name not in ("DATABASE_URL", "REDIS_URL")
    }
    old = Installation(tmp_path, embedded | {"VENTBOOK_DATA": str(tmp_path / "old"), "PYTHONPATH": str(ROOT)})
    old.run("verify")  # Any of our own commands sets up an embedded database.
    old.run("shell", "--no-imports", "-c", "from tests.operations import inside; inside.furnish()")
    old.run("backup", "-o", "old.zip")

    with object_store() as (s3, bucket):
        real.environment |= s3
        assert "The history and the files verify." in real.run("restore", "old.zip").stdout
        real.run("backup", "-o", "new.zip")
        assert contents(tmp_path / "new.zip") == contents(tmp_path / "old.zip")
        assert len(list(bucket.objects.all())) == len(list(tmp_path.glob("old/files/*/*/*"))) > 5
        assert (tmp_path / "data/secret_key").read_text() == (tmp_path / "old/secret_key").read_text()
        real.run("addmember", "new@example.test", "--org=acme", "--role=staff")  # New keys follow the old.
