"""What a process change that is being tried would do to control, §63.1323(j)(2)."""

from compliance.batch_vents import determinations, proposals
from compliance.batch_vents.descriptions import describe
from compliance.batch_vents.models import Determination, ProcessChange
from compliance.control.adequacy import Judge, Verdict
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
        for key, description in describe(vents).items():
            supposed = Determination(
                pk=-key,
                effective_on=day,
                inputs=description.inputs,
                records=description.records,
                outputs=description.calculate().outputs,
            )
            judge.standings[key].history.append(supposed)
        return [verdict for vent in vents if (verdict := judge.verdict(vent, day))]
