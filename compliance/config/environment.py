"""Reading settings from environment variables. A value that cannot be used ends the process with a sentence.

django-environ's own readers would take a secret that starts with `$` for the name of another variable.
"""

import os
import re
import ssl
import sys
from collections.abc import Collection
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import certifi

from compliance.config.storage import replacing

YES, NO = ("true", "yes", "y", "on", "ok", "1"), ("false", "no", "n", "off", "0")


def text(name: str, default: str = "") -> str:
    return os.environ.get(name) or default


def required(name: str, by: str) -> str:
    return text(name) or sys.exit(f"{by} is set, so set {name} too.")


def number(name: str, default: int, least: int = 1) -> int:
    given = text(name, str(default)).strip()
    if not (given.isdecimal() and int(given) >= least):
        sys.exit(f"{name} must be a whole number of at least {least}, not “{given}”.")
    return int(given)


def choice(name: str, default: str, choices: Collection[str]) -> str:
    if (given := text(name, default).strip().lower()) not in choices:
        sys.exit(f"{name} must be one of {', '.join(choices)}, not “{given}”.")
    return given


def is_on(name: str) -> bool:
    return choice(name, "false", (*YES, *NO)) in YES


def url(name: str, example: str, schemes: Collection[str]) -> str:
    """An address, or "". The refusal does not quote it, since it may hold a password."""
    if not (address := escape_login(text(name).strip())):
        return ""
    try:
        parts = urlsplit(address)
        usable = parts.scheme in schemes and "://" in address and ("," in parts.netloc or parts.port != 0)
    except ValueError:
        usable = False
    return address if usable else sys.exit(f"{name} must be an address such as {example}.")


def escape_login(address: str) -> str:
    """Let a user's name and password be written as they are, or already percent-encoded.

    >>> escape_login("smtp://me@example.com:a#b/c%21@mail:587")
    'smtp://me%40example.com:a%23b%2Fc%21@mail:587'
    >>> escape_login("postgres://db/ventbook?user=me@example.com")
    'postgres://db/ventbook?user=me@example.com'
    """
    before_the_query = re.split(r"\?[a-z_]{4,}=", address)[0]
    if not (found := re.match(r"[\w+]+://([^/].*)@", before_the_query)):
        return address
    login = ":".join(quote(unquote(part), safe="") for part in found[1].split(":", 1))
    return address[: found.start(1)] + login + address[found.end(1) :]


def trust_own_authority(data_folder: Path) -> None:
    """Trust the certificates in `CA_FILE`, beside the public ones, for mail, Redis, S3 and single sign-on."""
    if not (path := text("CA_FILE")):
        return
    try:
        ssl.create_default_context(cafile=path)
    except OSError as error:
        sys.exit(f"CA_FILE must name a readable file of PEM certificates, and {path} is not one: {error}.")
    bundle = data_folder / "trusted.pem"
    with replacing(bundle) as file:
        file.write(Path(certifi.where()).read_bytes() + b"\n" + Path(path).read_bytes())
    # OpenSSL reads the first. Requests and boto3 read the second.
    os.environ["SSL_CERT_FILE"] = os.environ["REQUESTS_CA_BUNDLE"] = str(bundle)
