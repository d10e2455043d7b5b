from tests.system.conftest import page, real  # noqa: F401
