"""The folder that holds an installation's database, files, mail and secret key."""

import os
import secrets
import tempfile
from pathlib import Path


def path() -> Path:
    if named := os.environ.get("VENTBOOK_DATA"):
        return Path(named).expanduser().resolve()
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "ventbook"


def prepare() -> None:
    """Create whatever is missing. Safe to call from several processes at once."""
    folder = path()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for name in ("broker", "locks"):
        (folder / name).mkdir(exist_ok=True)
    if not secret_key():
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            try:
                os.link(draft.name, folder / "secret_key")
            except FileExistsError:
                return  # Another process was first, and its key stands.


def secret_key() -> str:
    file = path() / "secret_key"
    return file.read_text().strip() if file.exists() else ""
