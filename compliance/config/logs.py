"""Log lines that name the request behind them, and hold no secret."""

import json
import logging
import re
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from urllib.parse import quote

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

logger = logging.getLogger("ventbook.requests")

request_id: ContextVar[str] = ContextVar("request id", default="")
"""Of the request being answered, or in a worker of the one that made the job."""

HIDDEN = "[hidden]"
SHORTEST_SECRET = 8
"""Hiding a shorter one wherever it occurs would garble ordinary words."""
_SECRETS = re.compile(
    r"""
      (?P<token> \bventbook_ ) [\w-]{43}
    | (?P<link> /(?:invitations|calendars|password/reset/key)/ ) [^/\s]{20,}
    | (?P<login> ://[^/:@\s]*: ) [^/\s]+ (?=@)
    | (?P<parameter> [?&](?:code|state|next|[\w-]*(?:token|secret|signature|password))= ) [^&\s]+
    | (?P<row> Failing\ row\ contains\  ) .*
    """,
    re.VERBOSE | re.IGNORECASE,
)
_USABLE_ID = re.compile(r"[A-Za-z0-9_-]{8,64}")


def redacted(text: str) -> str:
    """
    >>> redacted("Cannot connect to redis://:hunter2@cache:6379/0")
    'Cannot connect to redis://:[hidden]@cache:6379/0'
    """
    for secret in settings.CONFIGURED_SECRETS:
        if len(secret) >= SHORTEST_SECRET:
            text = text.replace(secret, HIDDEN).replace(quote(secret, safe=""), HIDDEN)
    return _SECRETS.sub(lambda found: found[str(found.lastgroup)] + HIDDEN, text)


def _request_id_of(record: logging.LogRecord) -> str:
    # Django logs some responses after they have left the middleware.
    return request_id.get() or getattr(getattr(record, "request", None), "id", "")


class PlainFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        origin = f"{record.name} {_request_id_of(record)}".strip()
        return f"{self.formatTime(record)} {record.levelname} {origin}: {redacted(super().format(record))}"


class JSONFormatter(logging.Formatter):
    """One object a line. A caller adds keys with `extra={"facts": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "request_id": _request_id_of(record),
            "message": record.getMessage(),
            **getattr(record, "facts", {}),
            "exception": self.formatException(record.exc_info) if record.exc_info else "",
        }
        given = {key: value for key, value in line.items() if value not in ("", None)}
        return json.dumps(
            {key: redacted(value) if isinstance(value, str) else value for key, value in given.items()}
        )


@contextmanager
def on_behalf_of(identifier: str) -> Iterator[None]:
    token = request_id.set(identifier)
    try:
        yield
    finally:
        request_id.reset(token)


def middleware(get_response: Callable[[HttpRequest], HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Gives each request an id, or keeps the proxy's, and logs it without its query, headers or body."""

    def logged(request: HttpRequest) -> HttpResponseBase:
        offered, began = request.headers.get("X-Request-Id", ""), time.monotonic()
        identifier = vars(request)["id"] = offered if _USABLE_ID.fullmatch(offered) else uuid.uuid4().hex
        with on_behalf_of(identifier):
            response = get_response(request)
            actor = getattr(request, "actor", None)
            facts = {
                "method": request.method,
                "path": quote(request.path, safe="/:"),
                "status": response.status_code,
                "milliseconds": round((time.monotonic() - began) * 1000),
                "organization": getattr(getattr(request, "organization", None), "slug", None),
                "user": actor and actor.user.pk,
            }
            logger.info("%(method)s %(path)s %(status)s", facts, extra={"facts": facts})
        response["X-Request-Id"] = identifier
        return response

    return logged
