"""What a process change that is being tried, §63.1323(j)(2), or an import would do to control."""

from collections.abc import Mapping
from datetime import date

from compliance.batch_vents.descriptions import Description, describe
from compliance.batch_vents.models import Determination
from compliance.batch_vents.models.vents import status_name
from compliance.batch_vents.process_changes import Trial
from compliance.control.adequacy import Judge
from compliance.control.verdicts import Verdict
from compliance.imports import hooks
from compliance.plant.models import Source


def verdicts_in(trial: Trial) -> list[Verdict]:
    """Of the vents that a process change reaches at its own source, on its start-up."""
    judge = Judge(trial.process_change.source)
    own = {key: each for key, each in trial.descriptions.items() if key in judge.standings}
    return _supposed(judge, own, trial.process_change.starts_on)


def _supposed(judge: Judge, descriptions: Mapping[int, Description], day: date) -> list[Verdict]:
    """By the vents' records as they are now, whatever determinations are stored."""
    for key, description in descriptions.items():
        history = judge.standings[key].history
        stored = next((each for each in history if each.digest == description.digest), None)
        outputs = stored.outputs if stored else description.calculate().outputs
        supposed = Determination(pk=-key, effective_on=day, status=status_name(outputs), outputs=outputs)
        supposed.inputs, supposed.records = description.inputs, description.records
        history.append(supposed)
    return [verdict for key in descriptions if (verdict := judge.verdict(judge.standings[key].vent, day))]


@hooks.statuses
def control_statuses() -> dict[str, str]:
    statuses = {}
    for source in Source.objects.filter(control_devices__isnull=False).distinct().select_related("site"):
        judge = Judge(source)
        descriptions = describe([each.vent for each in judge.standings.values()])
        for each in _supposed(judge, descriptions, source.place.today()):
            achieved = f": {each.achieved}" if each.devices and each.achieved else ""
            statuses[f"Control of {each.vent} ({each.vent.unit_operation}, {source})"] = (
                f"{each.state}{achieved}"
            )
    return statuses
