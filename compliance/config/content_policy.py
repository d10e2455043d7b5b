"""The content security policy: a page runs and loads only Ventbook's own files, and nothing inline."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponseBase

PAGES = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self' data:; "  # The QR code of an authenticator, and the API reference's icons.
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
DRAWINGS = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'; sandbox"
"""Matplotlib styles each shape inline. A chart may do that, and nothing else."""


def middleware(get_response: Callable[[HttpRequest], HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    def with_policy(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        is_drawing = response.get("Content-Type", "").startswith("image/svg+xml")
        response["Content-Security-Policy"] = DRAWINGS if is_drawing else PAGES
        return response

    return with_policy
