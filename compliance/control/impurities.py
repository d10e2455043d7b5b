"""§63.1312: a test's verdict must not turn on a guess that a sampled chemical is no impurity.

Counting one that a device removes easily can turn a failed efficiency into a pass.
"""

from collections.abc import Callable, Iterator, Sequence

from calculations.figures import compare, written
from calculations.inputs import Refusal
from calculations.jjj.control_provisions import Limits
from calculations.trace import Finding, Result, Severity
from compliance.batch_vents.models import Episode
from compliance.control.calculation_inputs import standard_of
from compliance.plant.features import Impurities
from compliance.plant.models import Chemical, Source
from compliance.production.models.processes import OVER_LIQUID
from compliance.records.dates.days import Day

Retest = Callable[[Sequence[Chemical]], Result]
"""Works a test out again with some chemicals as impurities."""


def findings(
    source: Source,
    day: Day,
    presumed: Sequence[Chemical],
    result: Result,
    retest: Retest,
    limits: Limits,
    citation: str,
) -> Iterator[Finding]:
    """An error if the verdict turns on chemicals that neither a statement nor a mixture accounts for."""
    required_percent = limits.required_percent(standard_of(source))
    # Most verdicts turn on none, and this spares them the query.
    if not _deciding(presumed, result, retest, required_percent):
        return
    episodes = day.serving(day.shelf.load(Episode, vent__unit_operation__process_unit__source=source))
    introduced = {
        chemical.pk
        for episode in episodes
        if episode.process in OVER_LIQUID
        for chemical in episode.chemicals
    }
    unexplained = [chemical for chemical in presumed if not (chemical.cas and chemical.pk in introduced)]
    if deciding := _deciding(unexplained, result, retest, required_percent):
        chemicals, other = deciding
        names, table = ", ".join(map(str, chemicals)), source.regulation[Impurities].table_name
        counted, left_out = (_figures(one.outputs, required_percent, limits) for one in (result, other))
        message = (
            f"Whether the test passes depends on {names}, which {table} does not list. Counted as organic "
            f"HAP, the result is {counted}; left out, it is {left_out}. Add an impurity statement to "
            f"{source} that says whether each is knowingly produced or introduced. The statement must hold "
            "on the day of the test."
        )
        if no_cas := [chemical.name for chemical in chemicals if not chemical.cas]:
            message += f" Enter the CAS number of {', '.join(no_cas)}, so that the tables can be searched."
        yield Finding("impurity_unstated", Severity.ERROR, message, citation)


def _deciding(
    chemicals: Sequence[Chemical], result: Result, retest: Retest, required_percent: float
) -> tuple[list[Chemical], Result] | None:
    """Some of the chemicals that, as impurities, would change the verdict, and the result without them."""
    alone = {}
    for chemical in chemicals:
        if other := _without([chemical], retest):
            if _passes(other, required_percent) != _passes(result, required_percent):
                return [chemical], other
            alone[chemical] = other.outputs["efficiency_percent"] or 0
    # Together: those that raise the efficiency, those that lower it, and all.
    percent = result.outputs.get("efficiency_percent") or 0
    raising = [chemical for chemical, without in alone.items() if without < percent]
    for group in (raising, [chemical for chemical in alone if chemical not in raising], list(alone)):
        other = _without(group, retest) if len(group) > 1 else None
        if other and _passes(other, required_percent) != _passes(result, required_percent):
            return group, other
    return None


def _without(chemicals: Sequence[Chemical], retest: Retest) -> Result | None:
    try:
        return retest(chemicals)
    except Refusal:
        return None  # Nothing else was sampled, so the test was made for these.


def _passes(result: Result, required_percent: float) -> bool:
    if "complies" in result.outputs:
        return bool(result.outputs["complies"])
    return compare(result.outputs["efficiency_percent"], required_percent) >= 0


def _figures(outputs: dict[str, float], required_percent: float, limits: Limits) -> str:
    figures = []
    if (percent := outputs["efficiency_percent"]) is not None:
        figures.append(f"{written(percent, [outputs.get('required_percent', required_percent)])}% reduction")
    if (ppmv := outputs.get("outlet_ppmv")) is not None:
        figures.append(f"{written(ppmv, [limits.outlet_ppmv])} ppmv at the outlet")
    return " and ".join(figures)
