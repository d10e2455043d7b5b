"""What the audit tests do to an organization, properly and otherwise."""

import re
from contextlib import contextmanager
from html import unescape

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from compliance.audit import evidence
from compliance.history import triggers
from compliance.history.models import Entry
from compliance.records.changes import change
from compliance.tenancy.current import current_organization
from tests import plants

REPORT = b"%PDF-1.7 Method 18, run 1: 412 ppmv"


def attach(record, content=REPORT, filename="stack test.pdf"):
    with change(plants.TESTER) as edits:
        return evidence.attach(edits, record, SimpleUploadedFile(filename, content))


def stored_path(sha256):
    return settings.MEDIA_ROOT / str(current_organization().pk) / sha256[:2] / sha256


def sql(statement, *parameters):
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)


@contextmanager
def without_triggers():
    """As the database's owner could: drop the triggers, and put them back afterwards."""
    connection.check_constraints()  # PostgreSQL alters no table that has deferred checks waiting.
    triggers.drop(using="default")
    yield
    connection.check_constraints()
    triggers.install(using="default")


def rechain():
    """Cover the tracks of an altered entry, by working out every hash afresh."""
    head = ""
    with without_triggers():
        for entry in Entry.objects.order_by("sequence"):
            head = entry.hash_after(head)
            sql("UPDATE history_entry SET hash = %s WHERE id = %s", head, entry.pk)
        sql("UPDATE history_chain SET head = %s WHERE organization_id = %s", head, current_organization().pk)


def links(response):
    """The addresses in the page's main part, by their text."""
    found = re.findall(r'<a [^>]*href="([^"]+)"[^>]*>([^<]+)</a>', response.text.partition("<main")[2])
    return {unescape(name): unescape(url) for url, name in found}
