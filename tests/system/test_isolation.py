"""Walks the URL and record registries, so that a route or a kind added without isolation fails here."""

import io
import re
import zipfile
from dataclasses import dataclass

import pytest
from django.apps import apps
from django.core.cache import cache
from django.test import Client
from django.urls import get_resolver, reverse

from compliance.history.models import Chain, Entry
from compliance.records.kinds import KINDS
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization, TenantModel, target_of, tenant_relations
from tests.pages import form_values
from tests.system.factories import OURS, THEIRS

MODELS = {model._meta.model_name: model for model in apps.get_models() if issubclass(model, TenantModel)}
SAMPLES = {"name": "boundary", "which": "pdf", "slug": "vents", "kind": "vents"}
SAMPLES |= {"day": "2026-12-01", "number": 0, "rule": "w"}
WRITES = ("post", "put", "patch", "delete")
ASK_BUT_CHANGE_NOTHING = ("verify", "api-verifications", "api-calculation", "api-episode-preview")
ASK_FOR_A_FILE = ("-csv", "-xlsx", "export-workbook", "emissions-workbook", "audit-package", "public-file")
PUBLIC = {
    *(
        "home",
        "setup",
        "organization-add",
        "accept-invitation",
        "calendar-feed",
        "api-organizations",
        "api-schema",
    ),
    *("account_reauthenticate", "account_resume", "openid_connect_login", "openid_connect_callback"),
    *("mfa_index", "mfa_authenticate", "mfa_reauthenticate", "mfa_activate_totp", "mfa_deactivate_totp"),
    *("mfa_view_recovery_codes", "mfa_generate_recovery_codes", "mfa_download_recovery_codes"),
    *("account_login", "account_logout", "account_change_password", "account_reset_password"),
    *(
        "account_reset_password_done",
        "account_reset_password_from_key",
        "account_reset_password_from_key_done",
    ),
}


@dataclass(frozen=True)
class Route:
    name: str
    parameters: frozenset

    @property
    def model(self):
        if "kind" in self.parameters:
            return MODELS["batchvent"]
        return MODELS.get(self.name.removeprefix("api-").partition("-")[0])

    def url(self, slug, keys):
        """The address in one organization, for rows that may be another's."""
        values = SAMPLES | {"org": slug, "pk": keys.get(self.model), "record": keys[MODELS["batchvent"]]}
        return reverse(self.name, kwargs={name: values[name] for name in self.parameters})


def routes(patterns=None, inherited=frozenset()):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        parameters = inherited | set(pattern.pattern.regex.groupindex)
        if hasattr(pattern, "url_patterns"):
            yield from routes(pattern.url_patterns, parameters)
        elif pattern.name:
            cache.clear()  # The rate limits are not under test.
            yield Route(pattern.name, parameters)


def org_routes():
    return (route for route in routes() if "org" in route.parameters)


def keys():
    return {
        model: model.everything.order_by("pk").values_list("pk", flat=True).last()
        for model in MODELS.values()
    }


def contents(organization, *, leave_out=()):
    with tenant(organization):
        return {
            name: list(model.everything.order_by("pk").values())
            for name, model in MODELS.items()
            if model not in leave_out
        }


def body(response):
    content = response.getvalue()
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(archive.read(name) for name in archive.namelist())
    return content.decode(errors="replace").lower()


def send(client, method, url, data=None):
    as_json = {"content_type": "application/json"} if url.startswith("/api/") and method != "get" else {}
    return getattr(client, method)(url, data or ({} if method == "post" or as_json else None), **as_json)


@pytest.fixture
def other(org, furnished, quick_pdfs):
    org.keys = keys()
    with tenant(other := Organization.objects.get(slug="other")):
        other.keys = keys()
    assert [kind.label for kind in KINDS.values() if not other.keys[kind.model]] == []
    return other


def test_every_route_is_an_organizations_or_known_to_be_public():
    assert {route.name for route in routes() if "org" not in route.parameters} == PUBLIC


@pytest.mark.slow
def test_outsiders_get_nothing(org, other, sign_in):
    before, anonymous, administrator = contents(other), Client(), sign_in("administrator")
    for route in org_routes():
        url = route.url("other", other.keys)
        refused = anonymous.get(url)
        assert refused.status_code in (401, 403) or refused.url.startswith("/accounts/login/"), url
        for method in ("get", "post"):
            assert send(administrator, method, url).status_code == 404, (method, url)
    assert "other" not in administrator.get("/api/v1/").text + administrator.get("/?all").text.replace(
        "another", ""
    )
    assert contents(other) == before


@pytest.mark.slow
def test_their_rows_are_not_found_under_our_address(org, other, sign_in):
    before, clients = contents(other), [sign_in("administrator"), sign_in("official")]
    for route in (each for each in org_routes() if "pk" in each.parameters):
        url = route.url("acme", other.keys)
        for method in ("get", *WRITES) if url.startswith("/api/") else ("get", "post"):
            response = next(
                (each for client in clients if (each := send(client, method, url)).status_code != 403), None
            )
            assert response is not None, (method, url)
            assert response.status_code in (404, 405), (method, url)
            assert THEIRS not in body(response), (method, url)
    assert contents(other) == before


@pytest.mark.slow
def test_no_page_choice_or_answer_of_ours_holds_anything_of_theirs(org, other, sign_in):
    client, showing_ours = sign_in("administrator"), 0
    for route in org_routes():
        response = client.get(url := route.url("acme", org.keys))
        page = body(response)
        assert THEIRS not in page, url
        showing_ours += OURS in page
    assert showing_ours > 5 * len(KINDS)


@pytest.mark.slow
def test_their_rows_cannot_be_filtered_by_or_pointed_at(org, other, sign_in):
    client, before, refusals = sign_in("administrator"), contents(other), 0
    for kind in KINDS.values():
        cache.clear()
        for relation in tenant_relations(kind.model):
            theirs = {relation.name: other.keys[target_of(relation)]}
            pages = ["list", *(["add"] if kind.writers and kind.addable else [])]
            for url in (*map(kind.url, pages), f"/api/v1/acme/{kind.slug}/"):
                assert THEIRS not in body(client.get(url, theirs)), (url, theirs)
            if not kind.writers or relation.name not in kind.fields:
                continue
            patched = send(client, "patch", f"/api/v1/acme/{kind.slug}/{org.keys[kind.model]}/", theirs)
            assert (patched.status_code, relation.name in patched.json()) == (400, True), (kind.label, theirs)
            url = kind.url("add") if kind.addable else kind.url("edit", pk=org.keys[kind.model])
            form = client.post(url, form_values(client.get(url)) | theirs).context["editor"].form
            assert (
                relation.name in form.errors
                or form.fields[relation.name].disabled
                or getattr(form.instance, relation.attname) is None
            )
            refusals += 1
    assert refusals > 15
    assert contents(other) == before


@pytest.mark.slow
def test_an_auditor_reads_everything_and_writes_nothing(org, other, sign_in):
    auditor, administrator = sign_in("auditor"), sign_in("administrator")
    bookkeeping = (Entry, Chain, MODELS["job"], MODELS["download"], MODELS["verification"])
    before, length = contents(org, leave_out=bookkeeping), Chain.objects.get().length
    for route in org_routes():
        url = route.url("acme", org.keys)
        if re.search(r"-(list|detail|history|download)$", route.name) and auditor.get(url).status_code != 200:
            assert route.model is MODELS["upload"] or administrator.get(url).status_code != 200, url
        for method in WRITES if url.startswith("/api/") else ("post",):
            status = send(auditor, method, url).status_code
            only_asks = route.name.startswith(ASK_BUT_CHANGE_NOTHING) or route.name.endswith(ASK_FOR_A_FILE)
            assert status == 403 or only_asks, (method, url)
    assert contents(org, leave_out=bookkeeping) == before
    assert not Entry.objects.filter(sequence__gt=length, before__isnull=False).exists()
