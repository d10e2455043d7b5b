"""Using a running stack as people and their programs do."""

from tests.operations.servers import PATIENCE_SECONDS, until
from tests.operations.stack import session
from tests.pages import form_values
from tests.plants import PASSWORD


class Program:
    """An API client that remembers each edit that it was told had been stored."""

    def __init__(self, stack, org="acme"):
        self.stack, self.root, self.acknowledged = stack, f"/api/v1/{org}/", {}
        self.headers = {"Authorization": f"Bearer {stack.tokens[org]}"}

    def send(self, method, path, address=None, **options):
        url = f"{address or self.stack.address}{self.root}{path}"
        return session().request(method, url, headers=self.headers, timeout=PATIENCE_SECONDS, **options)

    def ask(self, method, path, **options):
        response = self.send(method, path, **options)
        assert response.ok, (path, response.text, self.stack.logs())
        return response.json() if response.content else None

    def get(self, path, **query):
        return self.ask("GET", path, params=query)

    def post(self, path, **body):
        return self.ask("POST", path, json=body)

    def edit(self, path, **values):
        stored = self.ask("PATCH", path, json=values)
        self.acknowledged |= {(path, name): stored[name] for name in values}
        return stored

    def path_of(self, kind, **filters):
        return f"{kind}/{self.get(f'{kind}/', **filters)['results'][0]['id']}/"

    def enlarge(self, path):
        """An edit to an episode that changes its vent's emissions."""
        volume = self.get(path)["volume"]
        return self.edit(path, volume=f"{volume['value'] + 100} {volume['unit']}")

    def jobs(self, **filters):
        return self.get("jobs/", **filters)["results"]

    def wait_for_jobs(self):
        until(lambda: not self.jobs(), lambda: f"{self.jobs()}\n{self.stack.logs()}")

    def preview(self, name, content):
        """Send a table, and give its upload's path once it is ready to load."""
        path = f"uploads/{self.ask('POST', 'uploads/', files={'file': (name, content)})['id']}/"
        until(lambda: self.get(path)["state"] != "checking", self.stack.logs)
        assert self.get(path)["state"] == "ready", self.get(path)
        return path


class Person:
    """A signed-in browser."""

    def __init__(self, stack, role, org="acme"):
        self.address, self.session, self.org = stack.address, session(), org
        landed = self.submit("/accounts/login/", login=f"{role}@{org}.test", password=PASSWORD)
        assert landed.url.endswith(f"/o/{org}/"), landed.text

    def get(self, path):
        return self.session.get(self.address + path, timeout=PATIENCE_SECONDS)

    def post(self, path, values):
        values = values | {"csrfmiddlewaretoken": self.session.cookies["csrftoken"]}
        return self.session.post(self.address + path, values, timeout=PATIENCE_SECONDS)

    def submit(self, path, **typed):
        return self.post(path, form_values(self.get(path)) | typed)

    def call(self, path, **body):
        headers = {"X-CSRFToken": self.session.cookies["csrftoken"]}
        url = f"{self.address}/api/v1/{self.org}/{path}"
        return self.session.post(url, json=body, headers=headers, timeout=PATIENCE_SECONDS)
