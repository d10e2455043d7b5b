"""Inputs of the control calculations, with round numbers."""


def point(ppmv, flow_scmm=10, role="hap"):
    """1,000 ppmv at 10 scmm is 2.494 kg/h."""
    gas = [{"name": "solvent", "molecular_weight": 100, "role": role, "ppmv": ppmv}]
    return {"gas": gas, "flow_scmm": flow_scmm}


def sampled(inlet=1000, outlet=20, name="Run", hours=1, **more):
    return {"name": name, "hours": hours, "inlet": [point(inlet)], "outlet": [point(outlet)]} | more


def method_25a(**changes):
    gases = {"calibration_gas": "Styrene", "largest_hap": "styrene"}
    return gases | {"high_level_response": 40, "zero_standard_deviation": 2} | changes


def flare(mj_per_scm=20, m_per_s=10, **changes):
    gas = [{"name": "fuel", "ppmv": 500_000, "net_heat_kcal_per_mol": mj_per_scm / 0.087}]
    tip = {"flow_scmm": 6 * m_per_s, "tip_area_m2": 0.1}
    return {
        "design": "steam_assisted",
        "gas": gas,
        **tip,
        "observed_minutes": 120,
        "visible_minutes": 5,
    } | changes


def scrubbed(inlet=1000, outlet=10, hours=2):
    inlet, outlet = ({"mg_per_dscm": mg, "flow_scmm": 50} for mg in (inlet, outlet))
    return {"name": "Run", "hours": hours, "inlet": inlet, "outlet": outlet}


VALUES = [
    {"name": "A", "values": [10, 20]},
    {"name": "B", "values": [16, 17, 21]},
    {"name": "C", "values": [4]},
]
ANSWERABLE = {
    "jjj.batch_test": {"episodes": [sampled()], "basis": "toc", "method_25a": method_25a()},
    "jjj.aggregate_test": {"runs": [sampled(oxygen_percent=10)], "supplemental_air": True},
    "jjj.halogen_test": {"position": "before", "runs": [scrubbed()], "hours_per_year": 100},
    "jjj.flare": flare(design="non_assisted", hydrogen_percent=10, diameter_inches=4),
    "jjj.source_reduction": {"streams": [{"emissions_kg": 9, "control_efficiency_percent": 98}]},
    "jjj.monitoring_level": {"bound": "minimum", "procedure": "runs", "runs": VALUES},
}
