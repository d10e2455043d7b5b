"""What imports and exports need to know of vents and the batch log."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from calculations.figures import written
from calculations.years import long_date
from compliance.batch_vents.calculation_inputs import describe
from compliance.batch_vents.models import (
    BatchVent,
    Determination,
    ProcessChange,
    ProposedEdit,
    SuspectedChange,
)
from compliance.batch_vents.models.vents import status_name
from compliance.batch_vents.status import vent_statuses
from compliance.production.models import Recipe
from compliance.production.models.recipes import CHARGES
from compliance.records.current import current


def statuses_in_words() -> dict[str, str]:
    """Each vent's group by its records as they are, and its mass input this year and last."""
    vents = current(BatchVent)
    descriptions, in_words = describe(vents), {}
    for status in vent_statuses(vents):
        vent, description = status.vent, descriptions[status.vent.pk]
        stored = next(
            (determination for determination in status.history if determination.digest == description.digest),
            None,
        )
        outputs = stored.outputs if stored else description.calculate().outputs
        name, facts = f"{vent} ({vent.unit_operation}, {vent.source})", [status_name(outputs)]
        if (emissions := outputs.get("annual_emissions_kg")) is not None:
            facts.append(f"{written(emissions, status.thresholds.annual_kg)} kg/yr")
        in_words[name] = ", ".join(facts)
        if not status.history:  # The import adds the vent, whose first determination is not stored yet.
            first = Determination(
                vent=vent, effective_on=vent.first_day, outputs=outputs, status=status_name(outputs)
            )
            status = replace(status, timeline=replace(status.timeline, history=[first]))
        for year in filter(None, (status.last_year, status.mass_input)):
            subject = f"{name}, mass input from {long_date(year.usage.span.start)}"
            in_words[subject] = f"{year.state.label}, {year.mass} of {year.limit}"
    return in_words


def what_vents_leave_behind() -> Iterator[str]:
    newest = dict(Determination.objects.order_by("effective_on").values_list("vent", "effective_on"))
    for vent in current(BatchVent):
        if (day := newest.get(vent.pk, date.min)) > vent.first_day:
            yield (
                f"{vent.full_name} has its latest determination from {long_date(day)}. Where "
                "the workbook is loaded, that determination will cover the days before as well."
            )
    for change in ProcessChange.objects.filter(applied_at__isnull=False):
        yield (
            f"The process change “{change}” has been applied. Its edits are in the records, but the change "
            "and the deadlines that follow from it are not carried."
        )
    tried = ProposedEdit.objects.filter(process_change__applied_at=None)
    for change in ProcessChange.objects.filter(pk__in=tried.values("process_change")):
        yield f"The process change “{change}” is carried without the edits that it proposes."
    for recipe in Recipe.everything.filter(dated_values__has_any_keys=CHARGES):
        yield (
            f"The charges of {recipe.full_name} are carried as they are today. Where its batches followed "
            "other charges, they are carried with those as masses of their own."
        )
    if count := SuspectedChange.objects.count():
        yield (
            f"Suspected process changes ({count}) and their dismissals are not carried. Those that the batch "
            "log shows will be raised again."
        )
