import pytest

from compliance.imports import importing
from compliance.imports.answers import Answers
from compliance.imports.reading.files import File
from tests import plants


def as_file(content, name="batches.csv"):
    if isinstance(content, File):
        return content
    return File(name, content.encode() if isinstance(content, str) else content)


@pytest.fixture
def load(org):
    """A function that loads text, bytes or a `File`, does the jobs, and gives the outcome."""

    def loaded(content, name="batches.csv", **answers):
        _, outcome = importing.load(plants.TESTER, as_file(content, name), Answers(**answers))
        plants.work()
        return outcome

    return loaded


@pytest.fixture
def preview(org):
    def previewed(content, name="batches.csv", **answers):
        return importing.preview(plants.TESTER, as_file(content, name), Answers(**answers))

    return previewed
