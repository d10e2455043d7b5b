"""Reading an episode of any rule into the inputs of its mass balance."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from calculations.emissions.isothermal import AIR_KG_PER_KMOL
from calculations.emissions.vented import MOST_COMPONENTS
from calculations.emissions.vessels import EXIT
from calculations.inputs import Missing, without_blanks
from compliance.plant.hap_definitions import LISTED, HapDefinition
from compliance.plant.models import Chemical
from compliance.production.models.episodes import DISPLACEMENT_INPUTS, HEATING_INPUTS, EmissionEpisode
from compliance.production.models.processes import COMPOSED, SATURATION

_CONDITIONS = {"temperature_k": "temperature", "pressure_kpa": "pressure"}
_SWEPT = _CONDITIONS | {name: name for name in SATURATION}
INPUTS = {
    "vapor_displacement": DISPLACEMENT_INPUTS,
    "empty_vessel_purge": _CONDITIONS | {"vessel_volume_m3": "volume", "purge_volumes": "purge_volumes"},
    "filled_vessel_purge": _SWEPT | {"purge_rate_m3_per_min": "purge_rate", "minutes": "duration"},
    "heating": HEATING_INPUTS | {"pressure_kpa": "pressure"},
    "depressurization": {
        "temperature_k": "temperature",
        "free_space_m3": "volume",
        "initial_pressure_kpa": "pressure",
        "final_pressure_kpa": "final_pressure",
    },
    "vacuum": _SWEPT | {"air_leak_kg_per_hour": "gas_rate", "gas_molecular_weight": "gas_molecular_weight"},
    "gas_evolution": _SWEPT | {"gas_molecular_weight": "gas_molecular_weight"},
    "stripping": _SWEPT,
    "drying": {"dry_solids_kg": "dry_solids"},
    "assessed": {"emissions_kg": "assessed_emissions"},
}
"""For each process, the episode's field that gives each input of its balance."""


class Balance(NamedTuple):
    """An episode as its mass balance takes it."""

    process: str
    """One of `calculations.emissions.episodes.PROCESSES`."""
    inputs: dict[str, Any]
    chemicals: Sequence[Chemical]
    """In the order of the inputs."""

    def as_inputs(self) -> dict[str, Any]:
        """The inputs of a `calculations.emissions.episodes.Balance`."""
        return {"process": self.process, "inputs": self.inputs}


def fields_to_blame(episode: EmissionEpisode) -> dict[str, str]:
    """By each input of its balance, the field of its form."""
    liquid = "from_charges" if episode.from_charges else "mixture"
    own = INPUTS.get(episode.process, {}) | {"liquid": liquid, EXIT: "condenser_exit"}
    return own | {"final_pressure_kpa": "final_pressure" if episode.final_pressure else "temperature"}


def balance_of(episode: Any, definition: HapDefinition = LISTED, **own: float) -> Balance:
    """`own` has the inputs that the episode's rule keeps in another form.

    What is not on record is left out, for the calculation to name.
    """
    process = episode.process
    inputs = (
        episode.as_inputs({name: field for name, field in INPUTS[process].items() if name not in own}) | own
    )
    if process in COMPOSED:
        return Balance(process, inputs | _composition(episode, definition), episode.chemicals)
    if liquid := episode.liquid:
        inputs |= liquid.as_inputs(definition)
    if episode.condenser_exit:
        conditions = {
            "exit_temperature_k": episode.condenser_exit,
            "pressure_kpa": episode.condenser_pressure,
        }
        inputs["condenser"] = without_blanks(conditions) | {"miscible": bool(episode.condensate)}
    return Balance(process, inputs | _gas(episode), episode.chemicals)


def checked_balance(episode: EmissionEpisode, **own: float) -> Balance:
    """Raises `Missing` in the words of the records, where the calculation would name an input."""
    if fault := episode.liquid_fault:
        raise Missing(fault, "liquid")
    if len(episode.chemicals) > MOST_COMPONENTS:
        raise Missing(f"A mass balance takes at most {MOST_COMPONENTS} components. Lump the least.", "liquid")
    return balance_of(episode, LISTED, **own)


def sampled(ppmv: Mapping[Chemical, float], *, flow_scmm: float, minutes: float) -> Balance:
    gas = [chemical.as_substance() | {"ppmv": concentration} for chemical, concentration in ppmv.items()]
    return Balance("sampled", {"gas": gas, "flow_scmm": flow_scmm, "hours": minutes / 60}, list(ppmv))


def _gas(episode: EmissionEpisode) -> dict[str, float]:
    if episode.gas_rate is None:
        return {}
    hours = episode.duration / 60
    kg = episode.gas_rate * hours
    return {
        "vacuum": {"hours": hours},
        "gas_evolution": {"gas_kg": kg},
        "stripping": {"noncondensable_kmol": kg / (episode.gas_molecular_weight or AIR_KG_PER_KMOL)},
    }[episode.process]


def _composition(episode: EmissionEpisode, definition: HapDefinition) -> dict[str, Any]:
    lines = [
        (line, line.chemical.as_substance() | definition.reading(line.chemical))
        for line in episode.composition.all()
    ]
    if episode.process == "assessed":
        return {"composition": [own | {"weight_percent": line.percent} for line, own in lines]}
    solvents = [
        own | {"initial_percent": line.percent, "final_percent": line.final_percent} for line, own in lines
    ]
    return {"solvents": solvents}
