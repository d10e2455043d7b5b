"""One episode's mass balance, by whichever process sends its gas out."""

from collections.abc import Callable, Mapping
from typing import Any

from calculations.emissions import headspace, isothermal, measured
from calculations.inputs import Inputs
from calculations.trace import Result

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


def balance(process: str, inputs: Mapping[str, Any]) -> Result:
    model, calculate = PROCESSES[process]
    return calculate(model.parse(inputs))
