"""Requests generated from our own OpenAPI document, valid and not, against the product in this process.

A generated id seldom exists and a generated record is seldom valid, so each request is also sent about
a stored record, and each generated field is also sent alone in a body that is otherwise good.
FUZZ_EXAMPLES and FUZZ_SEED make a longer or another run.
"""

import json
import os
from collections import Counter, defaultdict

import pytest
import schemathesis
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode, checks
from schemathesis.errors import FailureGroup

from compliance.records.changes import rehearsal
from compliance.records.kinds import KINDS
from tests import plants
from tests.api.conftest import signed_in, with_token

pytestmark = pytest.mark.slow

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "4"))
SEED = int(os.environ.get("FUZZ_SEED", "1"))
CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
SUBMISSION = {"submitted_on": "2026-12-21", "recipient": "The agency"}
BATCH = {"unit_operation": "R-101", "recipe": "GP-24", "name": "1", "started": "2026-07-01T10:00"}


def furnish(caller):
    """Add the kinds of record that the sample plant has none of."""
    source, vent = caller.only("affected-sources/")["id"], caller.only("vents/", name="V-201")["id"]
    recipe = caller.only("recipes/", name="GP-24")
    furnish_reports(caller)
    request = {
        "name": "Ask",
        "topic": "engineering_assessment",
        "justification": "Tested",
        "planned_on": "2027-09-01",
    }
    episode = caller.get("episodes/").json()["results"][0]["id"]
    count = {"first_day": "2026-08-01", "last_day": "2026-08-31", "batches": 3}
    change = {"source": source, "name": "More", "description": "More", "starts_on": "2027-06-01"}
    route = f"process-changes/{caller.post('process-changes/', change).json()['id']}/propose/"
    for answer in (
        caller.post(route, {"record_type": "vents", "record_id": vent, "values": {"batches_per_year": 2000}}),
        caller.post("batches/bulk/", {"batches": [BATCH]}),
        caller.post(
            "batch-counts/", count | {"unit_operation": recipe["unit_operation"], "recipe": recipe["id"]}
        ),
        caller.post("permit-tasks/", {"source": source, "name": "Inspect", "first_due": "2027-01-31"}),
        caller.post("approval-requests/", request | {"source": source, "episode": episode}),
        caller.post(
            f"vents/{vent}/evidence/", {"file": SimpleUploadedFile("test.txt", b"A test")}, format="multipart"
        ),
        caller.patch(f"vents/{vent}/", {"batches_per_year": 1240}),
    ):
        assert answer.status_code < 300, answer.json()
    plants.work()
    assert caller.post("invitations/", {"email": "new@example.test", "role": "staff"}).status_code == 201


def furnish_reports(caller):
    """A report that was certified and submitted, and a draft of its correction."""
    offer = next(each for each in caller.get("reports/offers/").json() if "Notification" in each["name"])
    drafted = caller.post("reports/draft/", {"offer": offer["offer"]}).json()
    route = f"reports/{drafted['id']}/"
    plants.work()
    acknowledged = [each["message"] for each in caller.get(f"{route}checklist/").json()]
    signature = {
        "version": caller.get(route).json()["version"],
        "title": "Manager",
        "password": plants.PASSWORD,
    }
    sent = SUBMISSION | {"receipt": SimpleUploadedFile("receipt.txt", b"Received")}
    for answer in (
        signed_in("official").post(f"{route}certify/", signature | {"acknowledged": acknowledged}),
        caller.post(f"{route}submit/", sent, format="multipart"),
        caller.post(f"{route}revise/", {"reason": "A correction"}),
    ):
        assert answer.status_code < 300, answer.json()


def good_bodies(caller):
    """Stored records by the first word of their route, and other good bodies by the last."""
    bodies = defaultdict(list)
    for slug in [*(kind.slug for kind in KINDS.values()), "jobs"]:
        bodies[slug] = caller.get(f"{slug}/").json()["results"]
    for file in sorted(plants.CASES.glob("*.json")):
        for case in json.loads(file.read_text()):
            if "calculation" in case:
                bodies[case["calculation"]].append(case["inputs"])
    bodies["preview"] = bodies["episodes"]
    bodies["submit"] = [SUBMISSION]
    bodies["issue"] = [{"name": "Another"}]
    bodies["propose"] = [{"record_type": "recipes", "record_id": bodies["recipes"][0]["id"], "values": None}]
    return bodies


def variations(case, bodies, choose):
    """Change the case in place, and yield after each change."""
    words = [word for word in case.operation.path.split("/")[3:] if word and not word.startswith("{")] or [""]
    if "org" in (case.path_parameters or ()):
        case.path_parameters["org"] = "acme"
    yield
    good = dict(choose(bodies[words[-1]] or [{}]))
    if "id" in (case.path_parameters or ()) and bodies[words[0]]:
        case.path_parameters["id"] = good.get("id") or choose(bodies[words[0]])["id"]
        yield
    elif "id" in good and "name" in good:
        good["name"] += " again"
    if case.query:
        for name, value in dict(case.query).items():
            case.query = {name: value}
            yield
    if isinstance(sent := case.body, dict):
        if (
            words[-1] == "bulk"
            and isinstance(rows := sent.get("batches"), list)
            and rows
            and isinstance(rows[0], dict)
        ):
            alone = [{"batches": [BATCH | {name: value}]} for name, value in rows[0].items()]
        else:
            alone = [good | {name: value} for name, value in sent.items()]
        for case.body in alone:
            yield


def test_no_server_error_and_no_answer_outside_the_document(plant, application, settings):
    settings.API_REQUESTS_PER_MINUTE = 10**9
    settings.ALLOWED_HOSTS = ["localhost", "testserver"]
    person = signed_in("administrator")
    furnish(person)
    csrf = "c" * 32
    credentials = [
        {"headers": {"Authorization": f"Bearer {with_token(person.member, 'administrator').secret}"}},
        {
            "headers": {"X-CSRFToken": csrf},
            "cookies": {"sessionid": person.session.session_key, "csrftoken": csrf},
        },
    ]
    bodies, answers, failures = good_bodies(person), Counter(), {}
    schema = schemathesis.openapi.from_wsgi("/api/schema/", application)
    schema.config.generation.update(with_security_parameters=False)

    def send(case, random):
        for _ in variations(case, bodies, random.choice):
            with rehearsal():
                answer = case.call(**random.choice(credentials))
            answers[answer.status_code] += 1
            try:
                case.validate_response(answer, checks=CHECKS)
            except FailureGroup as group:
                failures.setdefault((case.operation.label, answer.status_code), group.message)

    for operation in schema.get_all_operations():
        fuzz(operation.ok(), send)
    print(f"{answers.total()} requests: {sorted(answers.items())}")
    assert not failures, "\n".join(f"{where}\n{what}" for where, what in failures.items())
    assert answers[200] + answers[201] > answers.total() / 10, "Too few requests got past validation."


def fuzz(operation, send):
    @seed(SEED)
    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(st.one_of(map(operation.as_strategy, GenerationMode)), st.randoms(use_true_random=True))
    def run(case, random):
        send(case, random)

    run()
