"""Signing in as a company would have it, under the content security policy. `page` fails on a violation."""

import os
import time

import pytest
from playwright.sync_api import expect

from tests.accounts.factors import CLIENT_ID, CLIENT_SECRET, Provider, code

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif("DATABASE_URL" in os.environ, reason="SQLite's run has it"),
]


def press(page, name):
    page.locator("main").get_by_role("button", name=name, exact=True).click()


def test_single_sign_on_then_a_required_authenticator(real, page):
    real.prepare()
    added = real.run("addmember", "a@example.test", "--org=acme", "--create", "--role=administrator")
    with Provider().serving() as provider:
        provider.person = {"sub": "1", "email": "a@example.test", "email_verified": True}
        real.environment |= {"OIDC_ISSUER": provider.issuer, "OIDC_NAME": "Acme ID", "no_proxy": "127.0.0.1"}
        real.environment |= {"OIDC_CLIENT_ID": CLIENT_ID, "OIDC_CLIENT_SECRET": CLIENT_SECRET}
        with real.serving() as (address, _):
            page.goto(f"{address}/o/acme/settings/")
            press(page, "Sign in with Acme ID")
            page.get_by_label("Time zone").select_option("UTC")
            page.get_by_label("Require two-factor authentication").check()
            press(page, "Save")

            expect(page.locator("main")).to_contain_text("acme requires two-factor authentication")
            page.locator("[name=password]").fill(added.stdout.split()[-1])
            press(page, "Confirm")
            assert page.get_by_alt_text("QR code").evaluate(
                "image => image.decode().then(() => image.naturalWidth)"
            )
            key = page.locator(".secret").inner_text()
            page.locator("[name=code]").fill(code(key))
            press(page, "Turn on")
            expect(page.locator(".secret")).to_have_count(10)

            page.context.clear_cookies()
            page.goto(f"{address}/o/acme/api-reference/")
            press(page, "Sign in with Acme ID")
            page.locator("[name=code]").wait_for()
            page.locator("[name=code]").fill(code(key, at=time.time() + 30))
            press(page, "Sign in")
            expect(page.locator(".opblock-tag").first).to_be_visible()
