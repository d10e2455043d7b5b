"""§63.1323(b) and (e): one batch emission episode, by whichever method it is estimated."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any, Literal

from calculations.emissions.episodes import Balance
from calculations.emissions.measured import standard_kmol
from calculations.inputs import Inputs, Missing, NotNegative, Positive, Ppmv, Refusal
from calculations.jjj import assessment, displacement, heating, measurement
from calculations.jjj.provisions import Citations
from calculations.jjj.vapor import Basis, OverLiquid, counted
from calculations.mixtures import ATMOSPHERE_KPA, Role, Substance, check_henry_at, check_henry_heated
from calculations.trace import Figure, Finding, Result, Step

Method = Literal[
    "empty_vessel_purge",
    "filled_vessel_purge",
    "vapor_displacement",
    "heating",
    "integrated_sample",
    "grab_samples",
    "engineering_assessment",
    "no_venting",
]


class TooFewReadings(Missing):
    """An integrated sample's emissions rest on its average flow."""


class NoVenting(Inputs):
    """The statement that a recipe sends nothing through the vent, which no default could stand for."""


def no_venting(given: NoVenting, cites: Citations) -> Result:
    citation = f"{cites.determination}(b)"
    step = Step("No venting", citation, "Nothing leaves through this vent", [], Figure("E", 0.0, "kg"))
    return Result({"emissions_kg": 0.0}, [step])


METHODS: dict[str, tuple[type[Inputs], Callable[[Any, Citations], Result]]] = {
    "empty_vessel_purge": (displacement.EmptyVesselPurge, displacement.empty_vessel_purge),
    "filled_vessel_purge": (displacement.FilledVesselPurge, displacement.filled_vessel_purge),
    "vapor_displacement": (displacement.VaporDisplacement, displacement.vapor_displacement),
    "heating": (heating.Heating, heating.heating),
    "integrated_sample": (measurement.IntegratedSample, measurement.integrated_sample),
    "grab_samples": (measurement.GrabSamples, measurement.grab_samples),
    "engineering_assessment": (assessment.EngineeringAssessment, assessment.engineering_assessment),
    "no_venting": (NoVenting, no_venting),
}


class Episode(Inputs):
    name: str
    method: Method
    inputs: dict[str, Any] = {}
    """The method's own inputs, less the basis, the duration and the average flow."""
    hours: Positive | None = None
    flow_scmm: NotNegative | None = None
    flow_readings_scmm: list[NotNegative] = []
    ppmv: dict[str, Ppmv] = {}
    """Concentrations measured or assessed for §63.1323(h), where the method has none of its own."""
    documentation: str = ""


@dataclass(frozen=True)
class Estimate:
    episode: Episode
    given: Inputs
    outputs: dict[str, Any]
    flow_scmm: float | None
    step: Step
    findings: list[Finding]

    @property
    def emissions_kg(self) -> float:
        return self.step.value

    @property
    def vents(self) -> bool:
        return not isinstance(self.given, NoVenting)

    def organic_names(self) -> set[str]:
        """The organic compounds that the method's own inputs name."""
        substances: Sequence[Substance] = ()
        match given := self.given:
            case measurement.IntegratedSample():
                substances = given.gas
            case measurement.GrabSamples():
                substances = [compound for point in given.points for compound in point.gas]
            case OverLiquid():
                substances = given.liquid
            case assessment.EngineeringAssessment(balance=Balance() as balance):
                substances = [substance for substance, _ in balance.vented]
        return {substance.name for substance in counted(substances, "toc")}

    def check_saturation(self, names: Collection[str]) -> None:
        """Refuse to work out these compounds' concentrations from constants that do not hold."""
        if not isinstance(given := self.given, OverLiquid):
            return
        unstated = set(names) - set(self.episode.ppmv)
        components = [
            component for component in given.liquid if component.name in unstated and component.mole_fraction
        ]
        if isinstance(given, displacement.Isothermal):
            check_henry_at(components, given.temperature_k)
        else:
            check_henry_heated(components)

    def concentrations_ppmv(self) -> dict[str, float]:
        """What the gas holds: as stated, else as sampled, else at saturation, §63.1323(b)(6)(ii)(D)(3)."""
        found: dict[str, float] = {}
        match given := self.given:
            case measurement.IntegratedSample():
                found = {component.name: component.ppmv for component in given.gas}
            case measurement.GrabSamples():
                points = [{compound.name: compound.ppmv for compound in point.gas} for point in given.points]
                names = dict.fromkeys(name for point in points for name in point)
                found = {name: fmean(point.get(name, 0) for point in points) for name in names}
            case displacement.Isothermal():
                found = _saturated_ppmv(given, given.temperature_k, given.pressure_kpa)
            case heating.Heating():
                hottest_k = self.outputs.get("hottest_vapor_k", given.final_temperature_k)
                found = _saturated_ppmv(given, hottest_k, ATMOSPHERE_KPA)
            case assessment.EngineeringAssessment(balance=Balance() as balance):
                found = _balanced_ppmv(balance, 60 * (self.flow_scmm or 0) * (self.episode.hours or 0))
        return found | self.episode.ppmv


def _balanced_ppmv(balance: Balance, volume_scm: float) -> dict[str, float]:
    """The dry concentrations that carry a balance's masses off in the episode's flow."""
    kmol = {
        part.name: 0 if part.role is Role.WATER else kg / part.molecular_weight for part, kg in balance.vented
    }
    gas_kmol = max(standard_kmol(volume_scm), sum(kmol.values())) or 1
    return {name: 1e6 * (own / gas_kmol) for name, own in kmol.items()}


def _saturated_ppmv(given: OverLiquid, temperature_k: float, pressure_kpa: float) -> dict[str, float]:
    """On the dry basis that Eq. 17 asks for."""
    method = given.partial_pressure_method
    pressures = [
        (component, component.partial_pressure_kpa(temperature_k, method)) for component in given.liquid
    ]
    dry_kpa = pressure_kpa - sum(kpa for component, kpa in pressures if component.role is Role.WATER)
    return {
        component.name: 1e6 * (kpa / max(dry_kpa, kpa)) if kpa and component.role is not Role.WATER else 0.0
        for component, kpa in pressures
    }


def estimate(episode: Episode, basis: Basis, cites: Citations) -> Estimate:
    """An episode's emissions and average flow, or a `Refusal`."""
    flow_scmm, flow = episode.flow_scmm, Result({}, [])
    if episode.flow_readings_scmm:
        if flow_scmm is not None:
            raise Refusal("Give the average flow or the flow readings, not both.", "flow_scmm")
        readings = measurement.MeasuredFlow(readings_scmm=episode.flow_readings_scmm, hours=episode.hours)
        flow = measurement.measured_flow(readings, cites)
        if not flow.findings:
            flow_scmm = flow.outputs["flow_scmm"]
        elif episode.method == "integrated_sample":
            raise TooFewReadings(flow.findings[0].message)
        else:
            flow.trace.clear()  # Too few readings give no flow, and these emissions do not need one.

    model, calculate = METHODS[episode.method]
    shared = {
        "basis": basis,
        "hours": episode.hours,
        "minutes": episode.hours and episode.hours * 60,
        "flow_scmm": flow_scmm,
    }
    wanted = {
        name: value for name, value in shared.items() if name in model.model_fields and value is not None
    }
    if twice := [name for name in wanted if name in episode.inputs]:
        raise Refusal(f"Leave {twice[0]} out of the inputs: the episode or the vent gives it.", twice[0])
    given = model.parse(episode.inputs | wanted)
    result = calculate(given, cites)
    (step,) = result.trace
    step = replace(
        step,
        title=f"{episode.name}: {step.title.lower()}",
        steps=[*step.steps, *flow.trace],
        note=" ".join(filter(None, (step.note, episode.documentation and f"Basis: {episode.documentation}"))),
    )
    return Estimate(episode, given, result.outputs, flow_scmm, step, result.findings + flow.findings)
