import pytest

from tests.operations.clients import Person
from tests.operations.servers import until
from tests.pages import pdf_text, text
from tests.plants import PASSWORD

pytestmark = pytest.mark.slow


@pytest.fixture
def slug():
    return "second"  # Its plant has one vent, so its reports are quick to render.


@pytest.fixture
def episode(program):
    return program.path_of("episodes", name="Charge")


def notification(program):
    """The path of an up-to-date draft, which is a correction if an earlier test certified one."""
    offer = next(
        each
        for each in program.get(f"{program.path_of('affected-sources')}report-offers/")
        if "Notification of Compliance" in each["name"]
    )
    report = program.post("reports/draft/", offer=offer["offer"])
    if report["certified_at"]:
        report = program.post(f"reports/{report['id']}/revise/", reason="The records have changed")
    return f"reports/{report['id']}/"


def certify(official, program, path):
    acknowledged = [check["message"] for check in program.get(f"{path}checklist/")]
    version = program.get(path)["version"]
    return official.call(
        f"{path}certify/",
        version=version,
        title="Plant manager",
        password=PASSWORD,
        acknowledged=acknowledged,
    )


def test_an_edit_during_a_certification(stack, program, episode, meanwhile):
    official, report = Person(stack, "official", "second"), notification(program)
    program.wait_for_jobs()
    with stack.trap("rendering") as trap:
        certifying = meanwhile(certify, official, program, report)
        assert stack.service_of(trap.catch()) == "web"
        program.enlarge(episode)
        program.wait_for_jobs()
    refused = certifying.result()
    assert (refused.status_code, "The records have changed" in refused.text) == (400, True), refused.text
    assert program.get(report)["certified_at"] is None


def test_a_full_disk_while_writing_a_pdf(stack, program, episode):
    official, files = Person(stack, "official", "second"), stack.folder / "data" / "files"
    program.enlarge(episode)
    program.wait_for_jobs()
    before = {path for path in files.rglob("*") if path.is_file()}
    with stack.condition("disk full"):
        report = notification(program)
        (job,) = until(lambda: program.jobs(state="failed"), program.jobs)
    assert "could not be stored: No space left on device. Try again" in text(official.get("/o/second/jobs/"))
    assert {path for path in files.rglob("*") if path.is_file()} == before
    official.post(f"/o/second/jobs/{job['id']}/retry/", {})
    program.wait_for_jobs()

    with stack.condition("disk full"):
        refused = certify(official, program, report)
    assert (refused.status_code, "storage is full" in refused.text) == (503, True)
    assert program.get(report)["certified_at"] is None
    assert certify(official, program, report).json()["certified_at"]
    assert "Plant manager" in pdf_text(program.send("GET", f"{report}files/pdf/").content)
