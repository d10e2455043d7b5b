"""Good inputs for each of subpart W's calculations."""

import json

from tests.plants import CASES

SHARED = json.loads((CASES / "epoxy.json").read_text())


def gas(ppmv, name="solvent", role="hap"):
    return {"name": name, "molecular_weight": 100, "role": role, "ppmv": ppmv}


def site(ppmv, flow=10, readings=4):
    """At 10 scmm, 1,000 ppmv of the solvent is 2.494 kg/h."""
    return {"gas": [gas(ppmv)], "flows_scmm": [flow] * readings}


def run(ppmv, minutes=60, name="Run", **more):
    return {
        "name": name,
        "minutes": minutes,
        "outlet": site(ppmv, readings=max(int(minutes // 15), 1)),
        **more,
    }


def profile(*parts):
    return [{"minutes": minutes, "relative_rate": rate} for minutes, rate in parts]


def dioxin_run(teq=0.02, oxygen=11.95, **more):
    return {"name": "Run", "sample_dscm": 3, "oxygen_percent": oxygen, "teq_ng_per_dscm": teq} | more


def wastewater(lb, percent=100, key=1):
    loads = [{"name": "methanol", "kg_per_year": lb * 0.45359237, "percent_emitted": percent}]
    return {"id": key, "name": f"WW-{key}", "type": "wastewater", "loads": loads}


def source(*points, resin="blr", age="existing", **more):
    """It makes 10 million lb in 8,000 hours."""
    made = {"production_kg_per_year": 4535923.7, "hours_per_year": 8000} if resin == "blr" else {}
    return {"resin": resin, "age": age, "points": list(points), **made, **more}


SOLVENT = [
    {
        "name": "solvent",
        "molecular_weight": 100,
        "role": "hap",
        "mole_fraction": 1,
        "vapor_pressure_kpa": 8.314,
    }
]
TANK = {
    "liquid": SOLVENT,
    "temperature_k": 300,
    "atmospheric_pressure_kpa": 101.325,
    "fixed_roof": {
        "diameter_ft": 30,
        "height_ft": 20,
        "capacity_gal": 100_000,
        "turnovers_per_year": 10,
        "paint_factor": 1,
    },
}
ANSWERABLE = {
    **{case["calculation"]: case["inputs"] for case in SHARED},
    "epoxy.three_run_test": {"runs": [run(10, inlet=site(1000))]},
    "epoxy.episode_test": {"minutes": 600, "profile": profile((30, 3), (570, 1)), "runs": [run(10, 30)]},
    "epoxy.storage_tank": TANK,
    "epoxy.dioxin_test": {"runs": [dioxin_run()] * 3},
    "epoxy.demonstration": source(wastewater(100, 2), age="new"),
    "epoxy.monitoring_level": {
        "bound": "minimum",
        "procedure": "episodes",
        "runs": [{"name": "A", "values": [1]}],
    },
    "epoxy.summary": {"operating_hours": 2000, "excess_hours": 20, "downtime_hours": 3},
}
