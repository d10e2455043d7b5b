"""What a request is told when the database is busy or away, or the disk is full."""

import errno
import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string

from compliance.accounts import unsent
from compliance.config import database
from compliance.history.files import StorageFault

RETRY_SECONDS = 10
BUSY = (
    "Ventbook is busy",
    "Other work, such as a long import or export, is under way. Nothing was changed. Try again in a moment.",
)
NO_STORAGE = (
    "The file storage is full or away",
    "Nothing was changed. Tell whoever runs Ventbook, and try again when they have mended it.",
)
NO_DATABASE = (
    "The database is full or away",
    "A change is stored whole or not at all: the history will show which. Tell whoever runs Ventbook.",
)


def _passing(error: BaseException | None) -> tuple[str, str] | None:
    if database.is_busy(error):
        return BUSY
    if isinstance(error, StorageFault) or getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
        return NO_STORAGE
    if isinstance(error, OperationalError | InterfaceError):
        return NO_DATABASE
    return None


def answer(request: HttpRequest) -> HttpResponse:
    """Django's `handler500`, so that it covers the middleware too. It must not use the database."""
    identifier, for_a_program = getattr(request, "id", ""), request.path.startswith("/api/")
    if (fault := _passing(sys.exception())) is None:
        if for_a_program:
            return JsonResponse(
                {"detail": f"Something went wrong. The log has it as {identifier}."}, status=500
            )
        return HttpResponse(render_to_string("500.html", {"request_id": identifier}), status=500)
    title, explanation = fault
    headers = {"Retry-After": str(RETRY_SECONDS), "Cache-Control": "no-store"}
    if for_a_program:
        return JsonResponse({"detail": f"{title}. {explanation}"}, status=503, headers=headers)
    context = {
        "title": title,
        "explanation": explanation,
        "csrf_token": get_token(request),
        "unsent": _form(request),
    }
    return HttpResponse(render_to_string("accounts/unsent.html", context), status=503, headers=headers)


def _form(request: HttpRequest) -> unsent.Unsent | None:
    """Only a form that passed the CSRF check: this page gives it a valid token."""
    checked = getattr(request, "csrf_processing_done", False)
    return unsent.form_of(request) if request.method == "POST" and checked else None
