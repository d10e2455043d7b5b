"""An authenticator app and an OpenID Connect provider, each written from its specification."""

import base64
import hashlib
import hmac
import secrets
import threading
import time
from contextlib import contextmanager
from urllib.parse import urlencode

import flask
import jwt
from cryptography.hazmat.primitives.asymmetric import rsa
from werkzeug.serving import make_server

CLIENT_ID, CLIENT_SECRET = "ventbook", "the client's secret"


def code(key, at=None):
    """RFC 6238, whose appendix gives 94287082 for this key and time.

    >>> code(base64.b32encode(b"12345678901234567890"), at=59)
    '287082'
    """
    digest = hmac.digest(base64.b32decode(key), (int(at or time.time()) // 30).to_bytes(8), "sha1")
    start = digest[-1] % 16
    return f"{int.from_bytes(digest[start : start + 4]) % 2**31 % 10**6:06}"


class Provider:
    """Signs in whoever `person` describes, with no questions. `claims` overrides those of the ID token."""

    def __init__(self):
        self.person, self.claims, self.challenges = {}, {}, {}
        self.key, self.app = rsa.generate_private_key(65537, 2048), flask.Flask(__name__)
        self.app.get("/.well-known/openid-configuration")(self.configuration)
        self.app.get("/authorize")(self.authorize)
        self.app.post("/token")(self.token)
        self.app.get("/userinfo")(self.userinfo)

    def configuration(self):
        paths = {
            "authorization_endpoint": "authorize",
            "token_endpoint": "token",
            "userinfo_endpoint": "userinfo",
        }
        return {"issuer": self.issuer} | {
            name: f"{self.issuer}/{path}" for name, path in (paths | {"jwks_uri": "keys"}).items()
        }

    def authorize(self):
        asked, grant = flask.request.args, secrets.token_hex()
        self.challenges[grant] = asked["code_challenge"]
        return flask.redirect(
            f"{asked['redirect_uri']}?{urlencode({'code': grant, 'state': asked['state']})}"
        )

    def token(self):
        given = flask.request.form
        proof = base64.urlsafe_b64encode(hashlib.sha256(given["code_verifier"].encode()).digest()).decode()
        if (given["client_secret"], proof.rstrip("=")) != (
            CLIENT_SECRET,
            self.challenges.pop(given["code"], ""),
        ):
            return {"error": "invalid_grant"}, 400
        claims = {"iss": self.issuer, "aud": CLIENT_ID, "sub": self.person["sub"], "exp": time.time() + 300}
        return {"access_token": "granted", "id_token": jwt.encode(claims | self.claims, self.key, "RS256")}

    def userinfo(self):
        return self.person

    @contextmanager
    def serving(self):
        server = make_server("127.0.0.1", 0, self.app, threaded=True)
        self.issuer = f"http://127.0.0.1:{server.port}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield self
        finally:
            server.shutdown()
