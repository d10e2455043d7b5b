"""Reading single records into the inputs of the calculations."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError

from calculations import units
from calculations.inputs import without_blanks
from compliance.epoxy.models import ResinEpisode, StackRun, StackTest
from compliance.epoxy.models.episodes import INPUTS
from compliance.production.balance_inputs import balance_of


def method(record: ResinEpisode) -> str:
    """Its key in `calculations.epoxy.points.METHODS`."""
    return "assessment" if record.has_no_equation else record.method


def episode(record: ResinEpisode) -> dict[str, Any]:
    """The inputs of its method's calculation, less the runs of a measured one."""
    if record.has_no_equation:
        stated = {"approval": record.approval, "documentation": record.documentation}
        return stated | {"balance": balance_of(record).as_inputs()}
    values = record.as_inputs(INPUTS[record.method])
    if record.purge_rate:
        values["purge_rate_scfm"] = units.STANDARD_FLOW.from_base(record.purge_rate, "scfm")
    if not record.is_measured:
        return values | (liquid.as_inputs() if (liquid := record.liquid) else {})
    profile = [{"minutes": part.lasts, "relative_rate": part.relative_rate} for part in record.profile.all()]
    return values | {"profile": profile}


def test(record: StackTest, runs: Iterable[StackRun]) -> dict[str, Any]:
    """The inputs of its type's calculation, less those that an episode gives."""
    of_runs = {"runs": [run(stack_run) for stack_run in runs]}
    return of_runs | {"basis": "toc"} if record.method == StackTest.Method.M25A else of_runs


def run(record: StackRun) -> dict[str, Any]:
    """Raises `ValidationError` for lines that do not fit together, which is why none such is stored."""
    if record.type == StackTest.Type.DIOXINS:
        congeners = [
            {"name": congener.congener, "ng_per_dscm": congener.concentration, "factor": congener.factor}
            | {"detection_limit_ng_per_dscm": congener.detection_limit}
            for congener in record.congeners.all()
        ]
        measured = {"sample_dscm": record.sample_volume, "oxygen_percent": record.oxygen_percent}
        return {"name": record.name, **measured, "teq_ng_per_dscm": record.teq, "congeners": congeners}
    sides = {side: _sampling(record, side) for side in ("outlet", "inlet")}
    if not sides["outlet"]:
        raise ValidationError("A run needs the outlet's flow readings and concentrations.")
    timing = {"minutes": record.duration, "starts_after_minutes": record.starts_after}
    return {"name": record.name, **without_blanks(timing | sides)}


def _sampling(record: StackRun, side: str) -> dict[str, Any] | None:
    flows = [flow for flow in record.flows.all() if flow.side == side]
    gas: dict[int | None, list[dict[str, Any]]] = defaultdict(list)
    for sample in record.samples.all():
        if sample.side == side:
            if any(other["name"] == sample.chemical.name for other in gas[sample.grab]):
                raise ValidationError(f"{sample.chemical} has two concentrations in one {side} sample.")
            gas[sample.grab].append(sample.chemical.as_substance() | {"ppmv": sample.concentration})
    if not (flows or gas):
        return None
    if not (flows and gas):
        raise ValidationError(f"The {side} needs both flow readings and concentrations.")
    if set(gas) == {None}:
        return {"gas": gas[None], "flows_scmm": [flow.flow for flow in flows]}
    if None in gas or len(flows) != len(gas) or {flow.grab for flow in flows} != set(gas):
        raise ValidationError(f"Each grab sample at the {side} needs one flow reading with the same number.")
    return {"grabs": [{"gas": gas[flow.grab], "flow_scmm": flow.flow} for flow in flows]}
