"""Importable before Django is set up."""

import uuid
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg


@contextmanager
def own_database(url):
    """The address of a new database. Its owner is no superuser, so row-level security binds it."""
    name, password, parts = f"ventbook_{uuid.uuid4().hex}", uuid.uuid4().hex, urlsplit(url)
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE ROLE {name} LOGIN PASSWORD '{password}'")
        server.execute(f"CREATE DATABASE {name} OWNER {name}")
        try:
            host = parts.netloc.rpartition("@")[2]
            yield parts._replace(netloc=f"{name}:{password}@{host}", path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")
            server.execute(f"DROP ROLE {name}")
