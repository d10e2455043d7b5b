"""Shorthand for an oxidizer in Chicago, with a minimum of 1,400 °F and the tag TI-1.PV."""

import io
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from compliance.control.models import Level, Parameter
from compliance.monitoring import loading, readings
from compliance.monitoring.models import (
    DeviceDay,
    ExcessEmission,
    Malfunction,
    MonitorOutage,
    PilotReview,
    VentingPeriod,
)
from compliance.monitoring.outcomes import Options
from compliance.production.models import Batch, Recipe
from tests import plants
from tests.control import building

CHICAGO = ZoneInfo("America/Chicago")


def at(text):
    moment = datetime.fromisoformat(text)
    return moment if moment.tzinfo else moment.replace(tzinfo=CHICAGO)


def load(content, name="export.csv", **options):
    stream = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    outcome = loading.load(plants.TESTER, name, stream, Options(**options))
    plants.work()
    return outcome


def steady(start, hours, value, every=15):
    """Rows on the local clock, for some hours of real time."""
    first = at(start).astimezone(UTC)
    moments = (first + timedelta(minutes=n) for n in range(0, round(60 * hours), every))
    return [f"{each.astimezone(CHICAGO):%Y-%m-%d %H:%M},{value}" for each in moments]


def export(*runs):
    return "\n".join(["Timestamp,TI-1.PV", *(row for run in runs for row in run)])


def stored(tag="TI-1.PV"):
    """The readings that count, by UTC time. One that is marked bad is None."""
    times, values = readings.during(plants.get(Parameter, tag=tag), (0, 4e9))
    return {
        f"{readings.moment(ms):%m-%d %H:%M}": value if value == value else None
        for ms, value in zip(times.tolist(), values.tolist(), strict=True)
    }


def log(model, device, started, ended, **values):
    return plants.save(model(device=device, started=at(started), ended=at(ended)), **values)


def vented(device, started, ended, **values):
    return log(VentingPeriod, device, started, ended, **values)


def no_data(device, started="2026-01-01 00:00", ended="2026-12-21 00:00", **values):
    """State that its monitors recorded nothing, so that venting in that time is an excursion."""
    return log(MonitorOutage, device, started, ended, kind="other", **values)


def malfunction(device, started, ended, **emitted_kg):
    failure = Malfunction(source=device.source, device=device, equipment=device.name, standard="§63.1324")
    words = {"method": "By hand.", "minimizing_actions": "None.", "corrective_action": "Mended."}
    lines = [ExcessEmission(pollutant=name, quantity=kg) for name, kg in emitted_kg.items()]
    return plants.save(failure, {"emissions": lines}, started=at(started), ended=at(ended), **words)


def reviewed(flare, first_day="2026-01-01", last_day="2026-12-20"):
    return plants.save(PilotReview(device=flare, reviewed_by="Shift"), first_day=first_day, last_day=last_day)


def batch(name, started, **values):
    recipe = plants.get(Recipe)
    made = Batch(unit_operation=recipe.unit_operation, recipe=recipe, name=name, started=at(started))
    return plants.save(made, **values)


def day(text, device=None):
    return DeviceDay.objects.get(day=date.fromisoformat(text), **{"device": device} if device else {})


def result(text, device=None):
    (only,) = day(text, device).results
    return only


def install():
    device = building.device(building.source(), run_jobs=False)
    firebox = building.firebox(device, tag="TI-1.PV", run_jobs=False)
    level = Level(parameter=firebox, basis="assessment", value=1400, effective_on=building.START)
    plants.save(level, rationale="The maker's advice")
    return device
