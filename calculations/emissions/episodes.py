"""One episode's mass balance, by whichever process sends its gas out."""

from collections.abc import Callable, Collection
from functools import cached_property
from math import fsum
from typing import Any

from pydantic import field_validator

from calculations.emissions import headspace, isothermal, measured
from calculations.inputs import Inputs
from calculations.mixtures import Role, Substance
from calculations.trace import Figure, Result, Step

PROCESSES: dict[str, tuple[type[Inputs], Callable[[Any], Result]]] = {
    "vapor_displacement": (isothermal.VaporDisplacement, isothermal.vapor_displacement),
    "empty_vessel_purge": (isothermal.EmptyVesselPurge, isothermal.empty_vessel_purge),
    "filled_vessel_purge": (isothermal.FilledVesselPurge, isothermal.filled_vessel_purge),
    "gas_evolution": (isothermal.GasEvolution, isothermal.gas_evolution),
    "vacuum": (isothermal.Vacuum, isothermal.vacuum),
    "stripping": (isothermal.Stripping, isothermal.stripping),
    "heating": (headspace.Heating, headspace.heating),
    "depressurization": (headspace.Depressurization, headspace.depressurization),
    "drying": (measured.Drying, measured.drying),
    "sampled": (measured.Sampled, measured.sampled),
    "assessed": (measured.Assessed, measured.assessed),
}
SUBSTANCES = ("liquid", "solvents", "gas", "composition")
"""Each process lists its chemicals under one of these inputs."""
TITLES = {
    "empty_vessel_purge": "an empty vessel's purge",
    "filled_vessel_purge": "a filled vessel's purge",
    "vacuum": "a vacuum",
    "sampled": "a sampled episode",
    "assessed": "a stated mass",
}
"""The processes whose names do not serve in a sentence."""


class Balance(Inputs):
    """An episode's mass balance, which may be the calculation inside an engineering assessment."""

    process: str
    inputs: dict[str, Any]

    @field_validator("process")
    @classmethod
    def _known(cls, process: str) -> str:
        if process not in PROCESSES:
            raise ValueError(f"It must be one of: {', '.join(PROCESSES)}")
        return process

    @property
    def title(self) -> str:
        return TITLES.get(self.process, self.process.replace("_", " "))

    @cached_property
    def given(self) -> Inputs:
        return PROCESSES[self.process][0].parse(self.inputs)

    @cached_property
    def result(self) -> Result:
        return PROCESSES[self.process][1](self.given)

    @property
    def vented(self) -> list[tuple[Substance, float]]:
        """Each substance with the kg of it that leave."""
        substances = next(getattr(self.given, name) for name in SUBSTANCES if hasattr(self.given, name))
        return list(zip(substances, (row["kg"] for row in self.result.outputs["chemicals"]), strict=True))

    def counted(self, roles: Collection[Role], name: str, citation: str) -> Step:
        """The sum of the chemicals that a rule counts, whose `name` is such as "organic HAP"."""
        masses = [Figure(part.name, kg, "kg") for part, kg in self.vented if part.role in roles]
        total = Figure("E", fsum(float(mass.value) for mass in masses), "kg")
        return Step(f"The {name} in the mass balance", citation, "E = ΣEi", masses, total, self.result.trace)
