"""What a process change that is being tried, §63.1323(j)(2), or an import would do to control."""

from collections.abc import Sequence
from datetime import date

from compliance.batch_vents import determinations, proposals
from compliance.batch_vents.descriptions import describe
from compliance.batch_vents.models import BatchVent, Determination, ProcessChange
from compliance.batch_vents.models.vents import status_name
from compliance.control.adequacy import Judge
from compliance.control.verdicts import Verdict
from compliance.imports import hooks
from compliance.plant.models import Source
from compliance.records.changes import Change, Rejected, rehearsal
from compliance.tenancy.roles import Actor


def verdicts_after(process_change: ProcessChange) -> list[Verdict]:
    """Of the vents that it reaches, at its start-up. Nothing is stored."""
    with rehearsal():
        trial = Change(Actor.system())
        try:
            proposals.carry_out(trial, process_change)
            trial.check()
        except Rejected:
            return []  # The page says why.
        judge, day = Judge(process_change.source), process_change.starts_on
        vents = [each for each in determinations.vents_reached_by(trial.edits) if each.pk in judge.standings]
        return _supposed(judge, vents, day)


def _supposed(judge: Judge, vents: Sequence[BatchVent], day: date) -> list[Verdict]:
    """By the vents' records as they are now, whatever determinations are stored."""
    for key, description in describe(vents).items():
        history = judge.standings[key].history
        stored = next((each for each in history if each.digest == description.digest), None)
        outputs = stored.outputs if stored else description.calculate().outputs
        supposed = Determination(pk=-key, effective_on=day, status=status_name(outputs), outputs=outputs)
        supposed.inputs, supposed.records = description.inputs, description.records
        history.append(supposed)
    return [verdict for vent in vents if (verdict := judge.verdict(vent, day))]


@hooks.statuses
def control_statuses() -> dict[str, str]:
    statuses = {}
    for source in Source.objects.filter(control_devices__isnull=False).distinct().select_related("site"):
        judge = Judge(source)
        for each in _supposed(judge, [one.vent for one in judge.standings.values()], source.place.today()):
            achieved = f": {each.achieved}" if each.devices and each.achieved else ""
            statuses[f"Control of {each.vent} ({each.vent.unit_operation}, {source})"] = (
                f"{each.state}{achieved}"
            )
    return statuses
