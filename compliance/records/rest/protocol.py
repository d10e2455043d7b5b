"""How a request is read, and how many are answered."""

import json
import logging
import math
import re
from collections import Counter
from collections.abc import Callable
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from redis import RedisError
from rest_framework import exceptions, negotiation, parsers, status, throttling
from rest_framework.request import Request

logger = logging.getLogger(__name__)

DEEPEST = 32
LARGEST_BODY_MB = 256
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class JSONParser(parsers.JSONParser):
    """Refuses JSON that a database could not store, or that has two meanings."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        body = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(body) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise RequestDataTooBig
        try:
            document = json.loads(body, object_pairs_hook=_without_repeats)
            _check(document)
        except (ValueError, RecursionError) as error:
            raise exceptions.ParseError(f"The body is not usable JSON: {error}.") from None
        return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        ((name, _),) = Counter(name for name, _ in pairs).most_common(1)
        raise ValueError(f"the key {name!a} is given twice")
    return found


def _check(value: object, depth: int = 0) -> None:
    if depth > DEEPEST:
        raise ValueError(f"it is nested more than {DEEPEST} deep")
    if isinstance(value, str) and _UNSTORABLE.search(value):
        raise ValueError(f"{value!a:.60} holds a null character or half of a surrogate pair")
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{value} is not a finite number")
    if isinstance(value, dict | list):
        for inner in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(inner, depth + 1)


def require_length(get_response: Callable[[HttpRequest], HttpResponseBase]) -> Any:
    """Middleware. Django takes a chunked body for an empty one, so a PATCH would succeed and do nothing.

    It would also write an upload of any size to the disk before a view could refuse it, even a stranger's.
    """

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if "Transfer-Encoding" in request.headers and not request.META.get("CONTENT_LENGTH"):
            detail = "Send the body with a Content-Length, not in chunks."
            return JsonResponse({"detail": detail}, status=status.HTTP_411_LENGTH_REQUIRED)
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and float(length) > LARGEST_BODY_MB * 2**20:
            detail = f"This is larger than the limit of {LARGEST_BODY_MB} MB. Nothing was stored. Split it."
            too_large = status.HTTP_413_REQUEST_ENTITY_TOO_LARGE
            if request.path.startswith("/api/"):
                return JsonResponse({"detail": detail}, status=too_large)
            return HttpResponse(detail, "text/plain", status=too_large)
        return get_response(request)

    return middleware


class OneFormat(negotiation.DefaultContentNegotiation):
    """Each route has one format, so `Accept: application/pdf` must not make a download fail."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class RateLimit(throttling.SimpleRateThrottle):
    """Counts each token by itself, so that a runaway feed locks out neither its owner nor another feed."""

    def get_rate(self) -> str:
        return f"{settings.API_REQUESTS_PER_MINUTE}/min"

    def get_cache_key(self, request: Request, view: object) -> str:
        caller: Any = request.auth or request.user
        return f"api-rate:{caller._meta.label_lower}:{caller.pk}"

    def allow_request(self, request: Request, view: Any) -> bool:
        try:
            return super().allow_request(request, view)
        except (RedisError, OSError) as error:  # Records must still be taken while the cache is down.
            logger.warning("The cache cannot be reached (%s), so the API has no rate limit.", error)
            return True
