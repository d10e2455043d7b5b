"""Every kind's add and edit form, filled in and sent as it is rendered."""

import re
from collections import Counter

import pytest
from django.db import transaction
from django.utils import timezone

from compliance.control.models import ContinuousEmission
from compliance.history.models import Entry
from compliance.plant.models import Source
from compliance.records.kinds import KINDS
from compliance.records.states import state_of
from tests.pages import form_values, post, text

NOTE = "Checked against the logbook"


def repeated_inputs(response):
    """Of two inputs with one name, the server reads only the last."""
    page = re.sub(r"<template.*?</template>", "", response.text.partition("<main")[2], flags=re.DOTALL)
    tags = re.findall(r"<(?:input|select|textarea)\b[^>]*>", page)
    names = [re.search(r' name="([^"]+)"', tag) for tag in tags if 'type="radio"' not in tag]
    return [name for name, count in Counter(name[1] for name in names if name).items() if count > 1]


def note_input(response):
    label = re.search(r'<label for="id_([^"]+)"[^>]*>\s*Reason for the change', response.text)
    return label[1]


def refusal(response):
    return text(response).partition("There is a problem")[2][:200] or f"status {response.status_code}"


def entered(kind, record):
    state = state_of(record)
    return {name: state[name] for name in (*kind.fields, *(lines.name for lines in kind.lines))}


def fault_of_editing(client, kind, record):
    page = client.get(url := kind.url("edit", pk=record.pk))
    if repeated := repeated_inputs(page):
        return f"repeats {repeated}"
    response = post(client, url, form_values(page) | {note_input(page): NOTE})
    if response.status_code != 302:
        return refusal(response)
    stored = kind.queryset().get(pk=record.pk)
    return "" if entered(kind, stored) == entered(kind, record) else "changed what nobody touched"


def fault_of_adding(client, kind, record):
    """Hide the stored record, and type its values into the form that adds one."""
    typed = form_values(client.get(kind.url("edit", pk=record.pk)))
    typed |= {name: getattr(record, kind.field(name).attname) or "" for name in kind.fixed}
    kind.model.objects.filter(pk=record.pk).update(retired_at=timezone.now())
    page = client.get(url := kind.url("add"))
    if repeated := repeated_inputs(page):
        return f"repeats {repeated}"
    own = {name: value for name, value in typed.items() if name.startswith(tuple(entered(kind, record)))}
    own |= {name: "0" for name in own if name.endswith("-INITIAL_FORMS")}
    unticked = {name: value for name, value in form_values(page).items() if value != "on"}
    response = post(client, url, unticked | own | {note_input(page): NOTE})
    if response.status_code != 302:
        return refusal(response)
    added = kind.queryset().latest("pk")
    if not Entry.objects.filter(reason=NOTE).exists():
        return "lost the reason for the change"
    wanted, stored = entered(kind, record), entered(kind, added)
    return (
        ""
        if stored == wanted
        else f"stored {[name for name in wanted if stored[name] != wanted[name]]} otherwise"
    )


@pytest.mark.slow
@pytest.mark.parametrize("fault_of", [fault_of_editing, fault_of_adding])
def test_every_form_stores_what_was_typed(furnished, sign_in, monkeypatch, fault_of):
    # These two would judge the same plant and read the same report again for each kind, whatever was typed.
    monkeypatch.setattr("compliance.obligations.effects._failures", lambda keys, sites: {})
    monkeypatch.setattr("reports.effects._against_the_records", lambda report: {})
    client, faults, tried = sign_in("administrator"), {}, 0
    for kind in KINDS.values():
        if "administrator" not in kind.writers or (fault_of is fault_of_adding and not kind.addable):
            continue
        record = kind.queryset().filter(retired_at=None).latest("pk")
        with transaction.atomic():
            if kind.model is ContinuousEmission:  # The furnished source has since ceased to be one.
                Source.objects.filter(pk=record.source_id).update(thermoplastic="SAN", age="new")
            faults[kind.label] = fault_of(client, kind, record)
            transaction.set_rollback(True)
        tried += 1
    assert not "\n".join(f"{label}: {fault}" for label, fault in faults.items() if fault)
    assert tried > 100
