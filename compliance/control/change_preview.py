"""What a process change that is being tried, §63.1323(j)(2), or an import would do to control."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from compliance.batch_vents import determinations
from compliance.batch_vents.calculation_inputs import Description, describe
from compliance.batch_vents.models import Determination, ProcessChange
from compliance.batch_vents.models.vents import status_name
from compliance.batch_vents.process_changes import Trial
from compliance.control.status import Judge
from compliance.control.verdicts import Verdict
from compliance.plant.models import Source


def verdicts_in(trial: Trial) -> list[Verdict]:
    """The verdicts of the vents that a process change reaches at its own source, on its start-up."""
    judge = Judge(trial.process_change.source)
    own = {key: description for key, description in trial.descriptions.items() if key in judge.statuses}
    return _supposed(judge, own, trial.process_change.starts_on, trial.process_change)


def _supposed(
    judge: Judge, descriptions: Mapping[int, Description], day: date, cause: ProcessChange | None = None
) -> list[Verdict]:
    """Judge by the vents' records as they are now, whatever determinations are stored."""
    for key, description in descriptions.items():
        status = judge.statuses[key]
        stored = next((own for own in status.history if own.digest == description.digest), None)
        if stored and stored == determinations.in_force(status.history, day) and not cause:
            continue
        outputs = stored.outputs if stored else description.calculate().outputs
        supposed = Determination(pk=-key, vent=status.vent, effective_on=day, process_change=cause)
        supposed.status, supposed.outputs = status_name(outputs), outputs
        supposed.inputs, supposed.records = description.inputs, description.records
        history = [*(own for own in status.history if own.effective_on < day), supposed]
        judge.statuses[key] = replace(status, timeline=replace(status.timeline, history=history))
    return [verdict for key in descriptions if (verdict := judge.verdict(judge.statuses[key].vent, day))]


def control_statuses() -> dict[str, str]:
    statuses = {}
    for source in Source.objects.filter(control_devices__isnull=False).distinct().select_related("site"):
        judge = Judge(source)
        descriptions = describe([status.vent for status in judge.statuses.values()])
        for verdict in _supposed(judge, descriptions, source.place.today()):
            achieved = f": {verdict.achieved}" if verdict.achieved else ""
            statuses[f"Control of {verdict.vent} ({verdict.vent.unit_operation}, {source})"] = (
                f"{verdict.state.label}{achieved}"
            )
    return statuses
