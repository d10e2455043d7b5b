"""An episode's uncontrolled emissions by chemical, by one mass balance whatever its source's rule."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from calculations.emissions import episodes
from calculations.emissions.measured import standard_kmol
from calculations.inputs import Invalid, Missing, Refusal
from calculations.trace import Finding, Result, Step
from compliance.history.documents import canonical
from compliance.plant.hap_definitions import Definitions, HapDefinition
from compliance.plant.models import Chemical, Source
from compliance.production.balance_inputs import Balance, fields_to_blame
from compliance.production.models import Recipe
from compliance.production.models.episodes import EmissionEpisode
from compliance.production.models.processes import COMPOSED
from compliance.records.dates.days import Day, Shelf
from compliance.records.models import R
from compliance.records.regulations import Needs

Basis = Literal["calculated", "material_balance", "sampled", "assessed"]
BASES: dict[str, Basis] = {"drying": "material_balance", "sampled": "sampled", "assessed": "assessed"}
NO_COMPOSITION = "Its mass has no composition, so its chemicals are not known."


@dataclass(frozen=True)
class EpisodeEmissions:
    """What one episode sends into its vent, after any process condenser and before any control device."""

    lacking: str = ""
    """Why there are no figures by chemical. The emissions are then unknown, not zero."""
    refused_at: str | None = None
    """If that is because its inputs have no meaning: the field at fault, or "" for its lines."""
    unspeciated_hap_kg: float | None = None
    """If all that is lacking is the composition: the HAP that it is known to emit."""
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


class Determined(NamedTuple):
    """An episode's one figure by its rule's own method."""

    step: Step
    findings: Sequence[Finding]
    counts: str
    """What the figure is of, such as "organic HAP"."""
    is_counted: Callable[[Chemical], bool]
    departures: Sequence[str] = ()
    """The ways in which the rule's equation departs from a mass balance, a sentence for each."""
    awaits_approval: bool = False


class EpisodeRule(NamedTuple):
    """How one table of episodes is read. Both functions may raise a `Refusal`."""

    model: type[EmissionEpisode]
    needs: Needs
    read: Callable[[Any, "Balances", Day], Balance | EpisodeEmissions]
    """Gives an episode's balance, or its emissions if they need none."""
    determine: Callable[[Any, "Balances", Day], Determined]


RULES: dict[type[EmissionEpisode], EpisodeRule] = {}


def add_rule(rule: EpisodeRule) -> None:
    RULES[rule.model] = rule


def rule_of(recipe: Recipe) -> EpisodeRule | None:
    return next((rule for rule in RULES.values() if recipe.regulation.has(rule.needs)), None)


def cause_of(refusal: Refusal) -> str:
    return str(refusal) if isinstance(refusal, Invalid) else refusal.cause


class Balances:
    """Works out episodes' emissions on any days. The same inputs are calculated only once."""

    def __init__(self, shelf: Shelf | None = None) -> None:
        self.shelf = shelf or Shelf()
        self._results: dict[str, Result] = {}
        self._loaded: dict[tuple[Any, ...], list[Any]] = {}
        self._definitions: dict[Source, Definitions] = {}

    def of(self, episode: EmissionEpisode, day: Day) -> EpisodeEmissions:
        """`episode` has the day's values, and those of its vessel."""
        try:
            read = RULES[type(episode)].read(episode, self, day)
            return self._calculated(episode, read) if isinstance(read, Balance) else read
        except Refusal as refusal:
            return EpisodeEmissions(lacking=cause_of(refusal), refused_at=_refused_at(episode, refusal))

    def load(self, model: type[R], **filters: Any) -> list[R]:
        """For readers: like `Shelf.load`, but asking the database once."""
        if (key := (model, *filters.items())) not in self._loaded:
            self._loaded[key] = self.shelf.load(model, **filters)
        return self._loaded[key]

    def definition(self, source: Source, day: Day) -> HapDefinition:
        if source not in self._definitions:
            self._definitions[source] = Definitions([source], self.shelf)
        return self._definitions[source].on(source, day)

    def _calculated(self, episode: EmissionEpisode, balance: Balance) -> EpisodeEmissions:
        inputs = balance.inputs
        if (key := canonical(balance.as_inputs())) not in self._results:
            self._results[key] = episodes.Balance.parse(balance.as_inputs()).result
        result = self._results[key]
        carrier = result.outputs.get("noncondensable_kmol")
        if carrier is None and (flow := getattr(episode, "flow", None)) and episode.duration:
            carrier = standard_kmol(flow * episode.duration)
        temperature = inputs.get("final_temperature_k") or inputs.get("temperature_k")
        if temperature and episode.condenser_exit:
            temperature = min(temperature, episode.condenser_exit)
        masses = zip(balance.chemicals, result.outputs["chemicals"], strict=True)
        return EpisodeEmissions(
            chemicals={chemical: row["kg"] for chemical, row in masses if row["kg"]},
            noncondensable_kmol=carrier,
            temperature_k=temperature,
            pressure_kpa=inputs.get(
                "final_pressure_kpa" if balance.process == "depressurization" else "pressure_kpa"
            ),
            minutes=episode.duration,
            basis=BASES.get(balance.process, "calculated"),
            trace=result.trace,
            findings=result.findings,
        )


def _refused_at(episode: EmissionEpisode, refusal: Refusal) -> str | None:
    """A rule's own equation accepts some episodes that a balance cannot, such as a heating past boiling."""
    if episode.liquid_fault:
        return fields_to_blame(episode)["liquid"] if episode.rests_on_its_balance else None
    if isinstance(refusal, Missing) or not (
        refusal.field.startswith("condenser") or episode.process in COMPOSED
    ):
        return None
    return fields_to_blame(episode).get(refusal.field, "")
