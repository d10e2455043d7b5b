import os
import subprocess
import sys

SLOW_TO_IMPORT = {"chemicals", "matplotlib", "pint", "polars", "rest_framework.serializers", "weasyprint"}


def test_a_command_starts_without_the_libraries_that_only_some_need(tmp_path):
    code = "import django, sys; django.setup(); print(*sys.modules)"
    settings = {"DJANGO_SETTINGS_MODULE": "compliance.config.settings", "VENTBOOK_DATA": str(tmp_path)}
    loaded = subprocess.check_output(
        [sys.executable, "-c", code], env=os.environ | settings, text=True
    ).split()
    assert "compliance.batch_vents.declarations" in loaded
    assert SLOW_TO_IMPORT.isdisjoint(loaded)
