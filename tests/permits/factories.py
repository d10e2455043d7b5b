"""One record of each kind that a permit has."""

from datetime import date

from compliance.permits.models import Condition, Permit
from tests import plants

TITLE_V = {
    "type": "title_v",
    "effective_on": date(2025, 3, 10),
    "prompt_report_within": 2,
    "prompt_report_clock": "working_days",
    "monitoring_starts": "January 1",
    "days_to_report": 30,
    "certification_starts": "January 1",
    "days_to_certify": 45,
}


def permit(site, name="TV-100", **values):
    return plants.save(Permit(site=site, name=name, **TITLE_V | values), run_jobs=False)


def condition(permit, name="4.1", text="Keep monthly records.", **values):
    return plants.save(Condition(permit=permit, name=name, text=text, **values), run_jobs=False)


def furnish(tag, site):
    condition(permit(site, f"{tag} permit"), f"{tag} 4.1", method=tag)
