"""One record of each kind that a permit has."""

from datetime import date

from compliance.permits.models import Capacity, Condition, OzoneArea, Permit, PermitLimit
from compliance.plant.models import Site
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


def limit(amount, basis="rolling_12_months", points="V-1", site=None, on=None, **values):
    """A mass, as it would be typed, or None. It is on HAP unless a throughput is given."""
    usual = {"condition": "4.1", "pollutant": "" if "throughput" in values else "HAP", "limit": amount}
    made = PermitLimit(site=site or Site.objects.get(), basis=basis, points=points)
    return plants.save(made, on=on, **usual | values)


def furnish(tag, site):
    own = permit(site, f"{tag} permit")
    condition(own, f"{tag} 4.1", method=tag)
    limit("900 ton", points=f"{tag} vent", site=site, permit=own, condition=f"{tag} 4.1", run_jobs=False)
    plants.save(OzoneArea(site=site, classification="serious", reference=tag), run_jobs=False)
    capacity = Capacity(site=site, point=f"{tag} vent", batches_per_year=40_000, documentation=tag)
    plants.save(capacity, run_jobs=False)
