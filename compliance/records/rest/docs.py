"""The OpenAPI document, and the page that shows it."""

from functools import cache

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer

from compliance.tenancy.roles import MemberRequest


@cache
def _document() -> bytes:
    rendered: bytes = OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True))
    return rendered


@require_safe
@gzip_page
def schema(request: HttpRequest) -> HttpResponse:
    """Open to anyone: it is made from the code alone."""
    return HttpResponse(_document(), "application/json")


@require_safe
def reference_page(request: MemberRequest) -> HttpResponse:
    return render(request, "records/api_reference.html")
