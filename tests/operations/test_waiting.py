"""Writers that wait leave threads for the pages."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from compliance.config import waiting
from compliance.plant.models import Site
from compliance.tenancy.current import org_url


@contextmanager
def taken(room):
    """Another thread has a seat throughout the block."""
    seated, done = threading.Event(), threading.Event()

    def sit():
        with room.seat():
            seated.set()
            done.wait()

    with ThreadPoolExecutor(1) as other:
        other.submit(sit)
        seated.wait()
        try:
            yield
        finally:
            done.set()


def test_a_rush_is_served_in_full_and_within_the_limit():
    room, inside, most = waiting.Room(2), set(), []

    def write(number):
        with room.seat(), room.seat():
            inside.add(number)
            time.sleep(0.005)
            most.append(len(inside))
            inside.remove(number)

    with ThreadPoolExecutor(10) as threads:
        list(threads.map(write, range(30)))
    assert len(most) == 30
    assert max(most) <= 2


def test_one_organizations_writers_leave_room_for_others_and_for_pages():
    assert (
        waiting.MOST_OF_ONE_ORGANIZATION < waiting.MOST_WRITERS < waiting.THREADS - waiting.MOST_MAKING_FILES
    )


@pytest.mark.parametrize("whose", ["everyone's", "the organization's"])
def test_a_writer_past_the_limit_keeps_its_form_and_pages_are_served(org, staff, monkeypatch, whose):
    room = waiting.Room(1)
    monkeypatch.setattr(waiting, "STALLED_AFTER_SECONDS", 0)
    if whose == "everyone's":
        monkeypatch.setattr(waiting, "_everyone", room)
    else:
        monkeypatch.setitem(waiting._organizations, org.pk, room)
    staff.raise_request_exception = False
    form = {"name": "North Works", "time_zone": "America/Chicago", "units": "us"}

    with taken(room):
        busy = staff.post(org_url("site-add"), form)
        assert [staff.get(path).status_code for path in ("/healthz", org_url("site-list"))] == [200, 200]
    assert (busy.status_code, Site.objects.count()) == (503, 0)
    assert "North Works" in busy.text
    assert staff.post(org_url("site-add"), form).status_code == 302


def test_an_export_past_the_limit_is_told_to_try_again_and_pages_are_served(org, staff, monkeypatch):
    monkeypatch.setattr(waiting, "STALLED_AFTER_SECONDS", 0)
    monkeypatch.setattr(waiting, "_making_files", room := waiting.Room(1))
    staff.raise_request_exception = False
    exports = [org_url("export-workbook"), org_url("site-csv")]
    with taken(room):
        assert [staff.get(path).status_code for path in (*exports, org_url("site-list"))] == [503, 503, 200]
    assert [staff.get(path).status_code for path in exports] == [200, 200]
