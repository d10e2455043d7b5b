"""Inputs with round numbers, so that the answers can be worked out on paper."""

import json
from pathlib import Path

from calculations import catalog

CASES = json.loads((Path(__file__).parent.parent / "cases" / "jjj.json").read_text("utf-8"))

STYRENE = {"name": "styrene", "molecular_weight": 104.15, "role": "hap", "antoine": [7.095, 1525.1, 216.77]}
ACRYLONITRILE = {
    "name": "acrylonitrile",
    "molecular_weight": 53.06,
    "role": "hap",
    "antoine": [6.942, 1255.9, 231.3],
}
WATER = {"name": "water", "molecular_weight": 18.015, "role": "water", "antoine": [8.07131, 1730.63, 233.426]}


def run(name, **inputs):
    return catalog.run(f"jjj.{name}", inputs)


def keys(result):
    return [finding.key for finding in result.findings]


def component(name="solvent", *, kpa=10, x=1.0, weight=100, role="hap", **more):
    return {"name": name, "molecular_weight": weight, "role": role, "mole_fraction": x} | (
        {"vapor_pressure_kpa": kpa} | more
    )


def displacement(*liquid, **changes):
    """V / (R·T) is 0.01 kmol/kPa here, so the default component gives 10 kg."""
    conditions = {"temperature_k": 300, "pressure_kpa": 100, "displaced_volume_m3": 24.942}
    return {"liquid": list(liquid) or [component()], **conditions, **changes}


def assessed(kg, **changes):
    inputs = {"emissions_kg": kg, "ground": "approval", "approval": "Letter of May 1"}
    episode = {"name": "Charge", "method": "engineering_assessment", "inputs": inputs}
    return episode | {"hours": 1, "flow_scmm": 35.8, "ppmv": {"styrene": 100}} | changes


def displaced(*liquid, **changes):
    episode = {"name": "Fill", "method": "vapor_displacement", "inputs": displacement(*liquid)}
    return episode | {"hours": 1, "flow_scmm": 1} | changes


def recipe(*episodes, name="Grade A", product="SAN", hap=1000, material=4000):
    charged = {"hap_charged_kg": hap, "material_charged_kg": material}
    return {"name": name, "product": product, **charged, "episodes": list(episodes)}


def vent(*recipes, **changes):
    """By default 20 kg a batch at 35.8 scmm, a flow at which Group 1 starts at 20,000 kg/yr."""
    return {
        "option": "mass_input_limitation",
        "determination_basis": "highest_hap_recipe",
        "batches_per_year": 500,
        "recipes": list(recipes) or [recipe(assessed(20))],
        "halogen_atoms": {"styrene": {}, "solvent": {}},
    } | changes


def determine(*recipes, **changes):
    return run("determination", **vent(*recipes, **changes))
