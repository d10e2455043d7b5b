"""§63.11950: one batch emission episode by any method, with the two that need no vapor, (g) and (i)."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints

from calculations.emissions.episodes import Balance
from calculations.inputs import Absent, Inputs, NotNegative, Positive, Refusal
from calculations.mixtures import HAP_ROLES
from calculations.pvc import heating, isothermal, sweep
from calculations.pvc.vapor import RECALLED
from calculations.pvc.worst_hour import Duration, Hours
from calculations.trace import Figure, Finding, Result, Severity, Step

WeightPercent = Annotated[float, Field(strict=True, ge=0, lt=100)]
Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
GROUNDS = {
    "no_equation": "No equation covers this kind of episode",
    "inappropriate": "The equations are inappropriate for it",
}


class AirDrying(Inputs):
    dry_solids_kg: Positive
    hap_in_percent: WeightPercent
    hap_out_percent: WeightPercent


class EngineeringAssessment(Inputs):
    emissions_kg: NotNegative | None = None
    balance: Balance | None = None
    """The calculation that gives the emissions, in place of a stated mass."""
    ground: Literal["no_equation", "inappropriate"]
    documentation: Words
    approval: str = ""


def air_drying(given: AirDrying) -> Result:
    """Eq. 14: the HAP that a dryer takes out of the solids."""
    entering, leaving = given.hap_in_percent, given.hap_out_percent
    if leaving > entering:
        raise Refusal("The material cannot leave the dryer with more HAP than it had.", "hap_out_percent")
    step = Step(
        "Air drying",
        "§63.11950(g), Eq. 14",
        "E = B × [PS1 / (100 − PS1) − PS2 / (100 − PS2)]",
        [Figure("B", given.dry_solids_kg, "kg"), Figure("PS1", entering, "%"), Figure("PS2", leaving, "%")],
        Figure("E", given.dry_solids_kg * (entering / (100 - entering) - leaving / (100 - leaving)), "kg"),
        reading=RECALLED,
    )
    return Result({"emissions_kg": step.value}, [step])


def engineering_assessment(given: EngineeringAssessment) -> Result:
    """§63.11950(i): an assessed mass, which the Administrator must approve beforehand."""
    if not given.balance and given.emissions_kg is None:
        raise Absent("Field required", "emissions_kg")
    if given.balance and given.emissions_kg is not None:
        raise Refusal("Give the emissions or the balance that gives them, not both.", "emissions_kg")
    counted = [given.balance.counted(HAP_ROLES, "HAP", "§63.11950(i)")] if given.balance else []
    step = Step(
        "Engineering assessment" + (f" of {given.balance.title}" if given.balance else ""),
        "§63.11950(i)",
        GROUNDS[given.ground],
        [Figure("Preapproval", given.approval or "None on record")],
        counted[0].result if counted else Figure("E", given.emissions_kg or 0.0, "kg"),
        counted,
        note=f"Basis: {given.documentation}",
    )
    message = "The engineering assessment has no preapproval on record."
    unapproved = Finding("unapproved_assessment", Severity.WARNING, message, "§63.11950(i)")
    findings = given.balance.result.findings if given.balance else []
    return Result(
        {"emissions_kg": step.value}, [step], findings if given.approval else [*findings, unapproved]
    )


Method = Literal[
    "vapor_displacement",
    "gas_sweep",
    "heating",
    "depressurization",
    "vacuum",
    "gas_evolution",
    "air_drying",
    "empty_vessel_purge",
    "engineering_assessment",
]
METHODS: dict[str, tuple[type[Inputs], Callable[[Any], Result]]] = {
    "vapor_displacement": (isothermal.VaporDisplacement, isothermal.vapor_displacement),
    "gas_sweep": (sweep.GasSweep, sweep.gas_sweep),
    "heating": (heating.Heating, heating.heating),
    "depressurization": (isothermal.Depressurization, isothermal.depressurization),
    "vacuum": (isothermal.GasFlow, isothermal.vacuum),
    "gas_evolution": (isothermal.GasFlow, isothermal.gas_evolution),
    "air_drying": (AirDrying, air_drying),
    "empty_vessel_purge": (isothermal.EmptyVesselPurge, isothermal.empty_vessel_purge),
    "engineering_assessment": (EngineeringAssessment, engineering_assessment),
}


class Episode(Inputs):
    name: str
    vent: str = ""
    method: Method
    inputs: dict[str, Any]
    """The method's own inputs, less the duration."""
    starts_after_h: Hours
    """From the start of the batch."""
    hours: Duration


def estimate(episode: Episode) -> Result:
    """An episode's emissions, in one step that bears its name, or a `Refusal`."""
    model, calculate = METHODS[episode.method]
    durations = {"hours": episode.hours, "minutes": episode.hours * 60}
    wanted = {name: value for name, value in durations.items() if name in model.model_fields}
    if twice := next((name for name in wanted if name in episode.inputs), None):
        raise Refusal(f"Leave {twice} out of the inputs: the episode gives it.", twice)
    result = calculate(model.parse(episode.inputs | wanted))
    (step,) = result.trace
    return replace(result, trace=[replace(step, title=f"{episode.name}: {step.title.lower()}")])
