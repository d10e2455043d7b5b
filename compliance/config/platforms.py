"""Machines on which Ventbook would crash or damage its database, and what to do about each.

This runs before Django is imported, and on any Python 3.
"""

import importlib.metadata
import os
import platform
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
OLDEST_SQLITE = (3, 35)
"""The first with `RETURNING`."""
NETWORK_FILE_SYSTEMS = {
    "afs",
    "ceph",
    "cifs",
    "fuse.glusterfs",
    "fuse.sshfs",
    "nfs",
    "nfs4",
    "smb3",
    "vboxsf",
}
PROCESSORS, MOUNTS = Path("/proc/cpuinfo"), Path("/proc/self/mounts")


def of_the_system() -> str:
    """Why no command can run here, or ""."""
    if sys.platform == "win32":
        return "Ventbook does not run on Windows itself: run `wsl --install`, and install it in that Ubuntu."
    if sys.version_info < OLDEST_PYTHON:
        return f"Ventbook does not run on Python {platform.python_version()}: install Python 3.11 or later."
    return ""


def of_an_installation(data_folder: Path) -> str:
    """Why records cannot be kept here, or ""."""
    if _lacks_avx2() and not any(importlib.metadata.distributions(name="polars-runtime-compat")):
        return (
            "This processor has no AVX2, so loading readings would crash: run "
            "`pip install 'polars[rtcompat]'`, or with Docker set OLD_PROCESSOR=yes in .env and build again."
        )
    if not (os.environ.get("DATABASE_URL") or "sqlite").startswith("sqlite"):
        return ""
    import sqlite3  # A Python can be built without it, and PostgreSQL does not need it.

    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        return (
            f"This Python has SQLite {sqlite3.sqlite_version}, and Ventbook needs 3.35: use a Python that "
            "brings its own, such as conda's, or set DATABASE_URL to a PostgreSQL database."
        )
    if _is_on_a_network(data_folder.resolve()):
        return (
            f"The data folder {data_folder} is on a network or Windows drive, where SQLite can corrupt its "
            "database: move it to a local disk, and set VENTBOOK_DATA to the new place."
        )
    return ""


def _lines(path: Path) -> "list[str]":
    """None on macOS, which has no /proc."""
    return path.read_text(errors="replace").splitlines() if path.exists() else []


def _lacks_avx2() -> bool:
    """Only x86 processors list `flags`."""
    flags = next((line.split() for line in _lines(PROCESSORS) if line.startswith("flags")), None)
    return flags is not None and "avx2" not in flags


def _is_on_a_network(folder: Path) -> bool:
    """The last mount above a folder is the one that holds it. WSL shares Windows' drives as `drvfs`."""
    remote = False
    for line in _lines(MOUNTS):
        _, point, system, options, *_ = line.split(" ")
        if Path(point.replace("\\040", " ")) in (folder, *folder.parents):
            remote = system in NETWORK_FILE_SYSTEMS or "drvfs" in f"{system},{options}"
    return remote
