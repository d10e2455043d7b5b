"""Nothing that §63.1335(a) wants kept for five years can be erased: in Ventbook, not then or ever."""

import pytest
from django.apps import apps
from django.db import connection
from django.urls import URLResolver, get_resolver

from compliance.history import triggers
from compliance.history.models import Entry
from compliance.records.kinds import KINDS
from compliance.records.models import Part
from compliance.records.states import state_of
from compliance.tenancy.models import TenantModel
from tests import plants
from tests.audit.doing import attach

WORKING_STATE = {
    "monitoring.deviceday": "It is worked out again from the readings, levels and logs.",
    "jobs.job": "What a job did is in the history.",
    "imports.upload": "It is a file on its way in, and what it loads becomes records.",
    "monitoring.keptexport": "It is a file on its way in, and what it loads becomes a record.",
    "imports.mapping": "It holds answers for later files, and each import keeps those that it used.",
    "obligations.summary": "It is worked out again from the records.",
    "obligations.feed": "It counts a member's calendar links.",
    "plant.chemicaldoubt": "It is worked out again from the chemical, whose history says who settled it.",
    "reports.flag": "It is worked out again from the records.",
    "reports.review": "It is worked out again from the records.",
    "emissions.pointmonth": "It is worked out again from the records, and a closed month is a record.",
    "emissions.keptbatch": "It is worked out again from the records.",
    "emissions.stalemonths": "It notes what the worker has yet to work out again.",
    "deviations.promptdeadlines": "It is worked out again from the records.",
    "jobs.download": "It is a file on its way out, which the records give again.",
    "accounts.tokensecret": "It is a credential, and its token is the record.",
}


def test_the_database_refuses_to_delete_from_every_table_that_holds_a_record(db):
    erasable = {
        model._meta.label_lower
        for model in apps.get_models()
        if issubclass(model, TenantModel)
        and not issubclass(model, Part)
        and getattr(model, "refuse_delete_when", None) != triggers.ALWAYS
    }
    assert erasable == WORKING_STATE.keys()
    assert triggers.missing(using=connection.alias) == []


def test_every_line_that_an_edit_may_replace_is_kept_in_its_records_history():
    declared = {lines.model for kind in KINDS.values() for lines in kind.lines}
    assert {model for model in apps.get_models() if issubclass(model, Part)} == declared


def routes(patterns):
    for each in patterns:
        yield from routes(each.url_patterns) if isinstance(each, URLResolver) else [each]


def test_the_only_routes_that_take_delete_retire_a_record_or_discard_working_state():
    deleting = {
        route.name
        for route in routes(get_resolver().url_patterns)
        if "delete" in getattr(route.callback, "actions", {})
        or hasattr(getattr(route.callback, "cls", None), "delete")
    }
    assert deleting - {"api-upload-detail", "api-mapping-detail"} == {
        f"api-{kind.name}-detail" for kind in KINDS.values() if kind.writers and kind.retirable
    }


@pytest.mark.slow
def test_deleting_records_of_every_kind_by_api_erases_nothing(plant, sign_in):
    admin = sign_in("administrator")
    attach(admin.member)
    before = {
        (kind, record.pk): state_of(record)
        for kind in KINDS.values()
        for record in kind.model.objects.all()[:2]
    }
    length = Entry.objects.count()
    answers = {admin.delete(f"/api/v1/acme/{kind.slug}/{pk}/").status_code for kind, pk in reversed(before)}
    plants.work()
    assert 204 in answers
    assert answers <= {204, 400, 403, 405}
    assert Entry.objects.count() > length
    for (kind, pk), state in before.items():
        kept = state_of(kind.model.everything.get(pk=pk))
        assert kept | {name: state[name] for name in {"retired_at", "dated_values"} & state.keys()} == state
