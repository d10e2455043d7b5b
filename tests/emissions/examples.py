"""Inputs that each calculation of actual emissions answers."""

import json
from pathlib import Path

from tests.calculations.examples import ACRYLONITRILE, STYRENE, WATER

CONDENSER_CASES = json.loads((Path(__file__).parent.parent / "cases" / "condenser.json").read_text("utf-8"))

PENTANE = {"name": "pentane", "molecular_weight": 72.15, "role": "organic", "antoine": [6.876, 1075.8, 233.2]}
MONOMERS = [STYRENE | {"mole_fraction": 0.6}, ACRYLONITRILE | {"mole_fraction": 0.4}]
SLURRY = {
    "liquid": [STYRENE | {"mole_fraction": 0.1}, WATER | {"mole_fraction": 0.9}],
    "partial_pressure_method": "independent",
}
AT_REST = {"liquid": MONOMERS, "temperature_k": 300}
CHILLED = {"exit_temperature_k": 278}


def named(chemical, **values):
    return {key: chemical[key] for key in ("name", "molecular_weight", "role")} | values


ANSWERABLE = {
    "emissions.vapor_displacement": AT_REST | {"displaced_volume_m3": 20},
    "emissions.empty_vessel_purge": AT_REST | {"vessel_volume_m3": 30, "purge_volumes": 2},
    "emissions.filled_vessel_purge": AT_REST | {"purge_rate_m3_per_min": 0.5, "minutes": 30},
    "emissions.gas_evolution": AT_REST | {"gas_kg": 22, "gas_molecular_weight": 44},
    "emissions.vacuum": AT_REST | {"pressure_kpa": 20, "air_leak_kg_per_hour": 2, "hours": 3},
    "emissions.stripping": SLURRY
    | {"temperature_k": 345, "pressure_kpa": 20, "noncondensable_kmol": 0.1, "condenser": CHILLED},
    "emissions.heating": {
        "liquid": MONOMERS,
        "initial_temperature_k": 295,
        "final_temperature_k": 350,
        "free_space_m3": 10,
    },
    "emissions.depressurization": AT_REST | {"free_space_m3": 10, "initial_pressure_kpa": 600},
    "emissions.drying": {
        "dry_solids_kg": 900,
        "solvents": [
            named(PENTANE, initial_percent=5, final_percent=4),
            named(WATER, initial_percent=5, final_percent=0),
        ],
    },
    "emissions.sampled": {"gas": [named(STYRENE, ppmv=1000)], "flow_scmm": 10, "hours": 2},
    "emissions.assessed": {
        "emissions_kg": 8,
        "composition": [named(STYRENE, weight_percent=25), named(PENTANE, weight_percent=75)],
    },
    "emissions.tank": {
        "liquid": [STYRENE | {"mole_fraction": 0.9}, PENTANE | {"mole_fraction": 0.1}],
        "temperature_k": 293.15,
        "atmospheric_pressure_kpa": 101.325,
        "fixed_roof": {
            "diameter_ft": 30,
            "height_ft": 20,
            "capacity_gal": 100_000,
            "turnovers_per_year": 12,
            "paint_factor": 1,
        },
    },
    "emissions.wastewater": {
        "flow_l_per_min": 50,
        "hours": 700,
        "compounds": [named(STYRENE, cas="100-42-5", ppmw=200)],
    },
    "emissions.factors": {
        "unit": "lb/ton",
        "factors": [{"name": "VOC", "factor": 0.5}],
        "activity": 9071.8474,
    },
    "condenser.outlet": CONDENSER_CASES[-1]["inputs"],
}
