import json
import re

import pytest
from django.contrib.staticfiles import finders
from django.core.management import call_command
from django.urls import URLResolver, get_resolver

from tests.api.conftest import Caller


def api_routes(patterns, prefix=""):
    for each in patterns:
        route = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from api_routes(each.url_patterns, route)
        elif route.startswith("api/v1/"):
            yield "/" + re.sub(r"<\w+:(\w+)>", r"{\1}", route).replace("{pk}", "{id}")


@pytest.mark.slow
def test_the_document_is_made_without_a_warning(tmp_path):
    call_command(
        "spectacular", validate=True, fail_on_warn=True, format="openapi-json", file=tmp_path / "made"
    )
    assert json.loads((tmp_path / "made").read_text())["openapi"] == "3.1.0"


@pytest.mark.slow
def test_the_document_has_every_route_and_needs_no_sign_in():
    paths = Caller().get("/api/schema/").json()["paths"]
    assert set(paths) == set(api_routes(get_resolver().url_patterns))


def test_the_reference_is_in_the_menu_and_loads_only_our_own_files(sign_in):
    auditor = sign_in("auditor")
    assert 'href="/o/acme/api-reference/"' in auditor.get("/o/acme/sections/organization/").text
    loaded = re.findall(
        r'<(?:script|link)[^>]* (?:src|href)="([^"]+)"', auditor.get("/o/acme/api-reference/").text
    )
    assert any("swagger-ui-bundle" in each for each in loaded)
    assert [each for each in loaded if not finders.find(each.removeprefix("/static/"))] == []
