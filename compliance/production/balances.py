"""An episode's uncontrolled emissions by chemical, by one mass balance whatever its source's rule."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from calculations.emissions import episodes
from calculations.emissions.measured import standard_kmol
from calculations.inputs import Invalid, Missing, Refusal
from calculations.trace import Finding, Result, Step
from compliance.history.documents import canonical
from compliance.plant.models import Chemical
from compliance.production.models.episodes import DISPLACEMENT_INPUTS, HEATING_INPUTS, EmissionEpisode
from compliance.records.dates.days import Day, Shelf
from compliance.records.models import R

Basis = Literal["calculated", "material_balance", "sampled", "assessed"]
BASES: dict[str, Basis] = {"drying": "material_balance", "sampled": "sampled", "assessed": "assessed"}

_CONDITIONS = {"temperature_k": "temperature", "pressure_kpa": "pressure"}
OVER_LIQUID = {
    "vapor_displacement": DISPLACEMENT_INPUTS,
    "empty_vessel_purge": _CONDITIONS | {"vessel_volume_m3": "volume"},
    "filled_vessel_purge": _CONDITIONS | {"purge_rate_m3_per_min": "purge_rate", "minutes": "duration"},
    "heating": HEATING_INPUTS | {"pressure_kpa": "pressure"},
    "depressurization": {
        "temperature_k": "temperature",
        "free_space_m3": "volume",
        "initial_pressure_kpa": "pressure",
        "final_pressure_kpa": "final_pressure",
    },
    "vacuum": _CONDITIONS
    | {"air_leak_kg_per_hour": "gas_rate", "gas_molecular_weight": "gas_molecular_weight"},
    "gas_evolution": _CONDITIONS | {"gas_molecular_weight": "gas_molecular_weight"},
}
"""For each process, the episode's field that gives each input of its balance."""


class Balance(NamedTuple):
    """An episode as its mass balance takes it."""

    process: str
    """One of `calculations.emissions.episodes.PROCESSES`."""
    inputs: dict[str, Any]
    chemicals: Sequence[Chemical]


@dataclass(frozen=True)
class EpisodeEmissions:
    """What one episode sends into its vent, after any process condenser and before any control device."""

    lacking: str = ""
    """Why there are no figures. The emissions are then unknown, not zero."""
    chemicals: Mapping[Chemical, float] = field(default_factory=dict)
    """The kg of each, water too."""
    noncondensable_kmol: float | None = None
    temperature_k: float | None = None
    """Of the gas, at its hottest."""
    pressure_kpa: float | None = None
    minutes: float | None = None
    basis: Basis = "calculated"
    trace: Sequence[Step] = ()
    findings: Sequence[Finding] = ()
    measured_outlet: Mapping[Chemical, float] | None = None
    """The kg of each chemical after the vent's device, if a test measured it there."""

    def condenser_inlet(self) -> dict[str, Any] | None:
        """The inputs of `condenser.outlet`, but for the condenser's own. None if the gas flow is unknown."""
        if self.noncondensable_kmol is None or not self.chemicals:
            return None
        return {
            "gas": [chemical.as_component() | {"kg": kg} for chemical, kg in self.chemicals.items()],
            "noncondensable_kmol": self.noncondensable_kmol,
            "inlet_temperature_k": self.temperature_k,
        }


Reader = Callable[[Any, "Balances", Day], Balance | EpisodeEmissions]
"""Gives an episode's balance, or its emissions if they need none. It may raise a `Refusal`."""
_READERS: dict[type[EmissionEpisode], Reader] = {}


def add_reader(model: type[EmissionEpisode], reader: Reader) -> None:
    _READERS[model] = reader


class Balances:
    """Works out episodes' emissions on any days. The same inputs are calculated only once."""

    def __init__(self, shelf: Shelf | None = None) -> None:
        self.shelf = shelf or Shelf()
        self._results: dict[str, Result] = {}
        self._loaded: dict[tuple[Any, ...], list[Any]] = {}

    def of(self, episode: EmissionEpisode, day: Day) -> EpisodeEmissions:
        """`episode` has the day's values."""
        try:
            read = _READERS[type(episode)](episode, self, day)
            return self._calculated(episode, read) if isinstance(read, Balance) else read
        except Refusal as refusal:
            return EpisodeEmissions(lacking=str(refusal) if isinstance(refusal, Invalid) else refusal.cause)

    def load(self, model: type[R], **filters: Any) -> list[R]:
        """For readers: like `Shelf.load`, but asking the database once."""
        if (key := (model, *filters.items())) not in self._loaded:
            self._loaded[key] = self.shelf.load(model, **filters)
        return self._loaded[key]

    def _calculated(self, episode: EmissionEpisode, balance: Balance) -> EpisodeEmissions:
        inputs = balance.inputs
        if (key := canonical([balance.process, inputs])) not in self._results:
            self._results[key] = episodes.Balance(process=balance.process, inputs=inputs).result
        result = self._results[key]
        carrier = result.outputs.get("noncondensable_kmol")
        if carrier is None and (flow := getattr(episode, "flow", None)) and episode.duration:
            carrier = standard_kmol(flow * episode.duration)
        temperature = inputs.get("final_temperature_k") or inputs.get("temperature_k")
        if temperature and (condenser := inputs.get("condenser")):
            temperature = min(temperature, condenser["exit_temperature_k"])
        return EpisodeEmissions(
            chemicals=by_chemical(result, balance.chemicals),
            noncondensable_kmol=carrier,
            temperature_k=temperature,
            pressure_kpa=inputs.get("final_pressure_kpa") or inputs.get("pressure_kpa"),
            minutes=episode.duration,
            basis=BASES.get(balance.process, "calculated"),
            trace=result.trace,
            findings=result.findings,
        )


def by_chemical(result: Result, chemicals: Iterable[Chemical]) -> dict[Chemical, float]:
    """A balance's masses, less the chemicals of which none leaves, such as a polymer."""
    named = {chemical.name: chemical for chemical in chemicals}
    return {named[row["name"]]: row["kg"] for row in result.outputs["chemicals"] if row["kg"]}


def over_liquid(episode: Any, process: str, **own: Any) -> Balance:
    """`own` has the inputs that the episode's rule keeps in another form."""
    if not (liquid := episode.mixture):
        raise Missing("No liquid is on record for it.", "liquid")
    inputs = episode.as_inputs(OVER_LIQUID[process]) | liquid.as_inputs() | own
    if process == "vacuum":
        inputs["hours"] = episode.duration / 60
    elif process == "gas_evolution":
        inputs["gas_kg"] = episode.gas_rate * episode.duration / 60
    if exit_k := getattr(episode, "condenser_exit", None):
        inputs["condenser"] = {"exit_temperature_k": exit_k}
    return Balance(process, inputs, [line.chemical for line in liquid.components.all()])


def sampled(ppmv: Mapping[Chemical, float], *, flow_scmm: float, minutes: float) -> Balance:
    gas = [chemical.as_substance() | {"ppmv": concentration} for chemical, concentration in ppmv.items()]
    return Balance("sampled", {"gas": gas, "flow_scmm": flow_scmm, "hours": minutes / 60}, list(ppmv))
