import contextvars
from datetime import timedelta

import pytest
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections
from rest_framework.test import APIClient

from compliance.accounts import tokens
from compliance.accounts.models import Token
from compliance.records.changes import change
from compliance.tenancy.roles import Actor, Role
from tests import plants


class Caller(APIClient):
    """Takes routes within the organization `acme`, and calls them outside the test's own tenant."""

    def generic(self, method, path, *args, **kwargs):
        path = path if path.startswith(("/", "http")) else f"/api/v1/acme/{path}"
        return contextvars.Context().run(super().generic, method, path, *args, **kwargs)

    def only(self, route, **filters):
        (found,) = self.get(route, filters).json()["results"]
        return found


def with_token(member, role, name="Feed"):
    """A caller with a new token of the member's, which lasts 30 days."""
    token = Token(member=member, role=role, name=name, expires_on=member.place.today() + timedelta(days=30))
    with change(Actor(str(member), Role.ADMINISTRATOR, "web", member.user)) as edits:
        secret = tokens.issue(edits, token)
    caller = Caller(headers={"Authorization": f"Bearer {secret}"})
    caller.member, caller.token, caller.secret = member, token, secret
    return caller


def signed_in(role, **options):
    caller = Caller(**options)
    caller.member = plants.member(role)
    caller.force_login(caller.member.user)
    return caller


@pytest.fixture
def api(org):
    return with_token(plants.member("staff"), "staff")


@pytest.fixture
def application(org):
    """The product as a WSGI application that stays in the test's transaction."""
    handler = WSGIHandler()
    edges = (signals.request_started, signals.request_finished)

    def respond(environ, start_response):
        for signal in edges:  # Each time, because Django's test client connects them again.
            signal.disconnect(close_old_connections)
        return contextvars.Context().run(handler, environ, start_response)

    yield respond
    for signal in edges:
        signal.connect(close_old_connections)
