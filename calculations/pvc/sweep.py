"""§63.11950(b): a gas sweep of a partly filled vessel, Eq. 2 to 5."""

import math
from collections.abc import Sequence

from calculations.inputs import Positive, Refusal
from calculations.mixtures import ATMOSPHERE_KPA, GAS_CONSTANT, HAP_ROLES
from calculations.pvc.isothermal import Isothermal
from calculations.pvc.vapor import RECALLED
from calculations.trace import Figure, Result, Step
from calculations.vapor import R

WATER_CM_PER_S = 0.83
WATER_MOLECULAR_WEIGHT = 18.02
M_PER_MIN = 0.6
"""In one cm/s."""
MOST_ITERATIONS = 100


class GasSweep(Isothermal):
    pressure_kpa: Positive = ATMOSPHERE_KPA
    purge_rate_m3_per_min: Positive
    minutes: Positive
    liquid_surface_m2: Positive


def transfer_coefficient_cm_per_s(*, molecular_weight: float) -> float:
    """Eq. 5: Ki = Ko × (Mo/Mi)^⅓, with water as the reference.

    >>> round(transfer_coefficient_cm_per_s(molecular_weight=8 * 18.02), 6)
    0.415
    """
    return WATER_CM_PER_S * math.cbrt(WATER_MOLECULAR_WEIGHT) / math.cbrt(molecular_weight)


def saturation_factors(
    *, transfers: Sequence[float], saturated_flows: Sequence[float], purge_rate: float
) -> list[list[float]]:
    """Eq. 3 from 1.0, until two iterations agree to two significant figures. Flows are in one unit.

    >>> saturation_factors(transfers=[1], saturated_flows=[0], purge_rate=3)
    [[0.25], [0.25]]
    """
    factors, iterations = [1.0] * len(transfers), []
    for _ in range(MOST_ITERATIONS):
        evaporated = sum(s * flow for s, flow in zip(factors, saturated_flows, strict=True))
        before, factors = factors, [transfer / (transfer + purge_rate + evaporated) for transfer in transfers]
        iterations.append(factors)
        if all(f"{old:.2g}" == f"{new:.2g}" for old, new in zip(before, factors, strict=True)):
            return iterations
    raise Refusal(
        f"The saturation factors do not converge in {MOST_ITERATIONS} iterations: the liquid is too near "
        "its boiling point. Use an engineering assessment, §63.11950(i).",
        "temperature_k",
    )


def gas_sweep(given: GasSweep) -> Result:
    """Eq. 2, with each HAP's partial pressure multiplied by its saturation factor."""
    vapor, purge = given.vapor(given.temperature_k), given.purge_rate_m3_per_min
    given.refuse_boiling(given.temperature_k, given.pressure_kpa, "temperature_k")
    gas_kpa = vapor.noncondensable_kpa(given.pressure_kpa, "temperature_k")
    coefficients = [
        transfer_coefficient_cm_per_s(molecular_weight=component.molecular_weight)
        for component in given.condensables
    ]
    flows = [purge * kpa / gas_kpa for _, kpa in vapor.condensables]
    iterations = saturation_factors(
        transfers=[coefficient * M_PER_MIN * given.liquid_surface_m2 for coefficient in coefficients],
        saturated_flows=flows,
        purge_rate=purge,
    )
    factors = [
        Step(
            f"Saturation factor of {component.name}",
            "§63.11950(b), Eq. 3 to 5",
            "Si = Ki·A / (Ki·A + V + ΣSi·Vi,sat); Vi,sat = V × Pi / (PT − ΣPi); Ki = 0.83 × (18.02/Mi)^⅓",
            [
                Figure("Ki", coefficients[n], "cm/s"),
                Figure("A", given.liquid_surface_m2, "m²"),
                Figure("Vi,sat", flows[n], "m³/min"),
                Figure("Iterations", " → ".join(["1", *(f"{iteration[n]:.3g}" for iteration in iterations)])),
            ],
            Figure("Si", iterations[-1][n]),
            reading="" if n else RECALLED,
        )
        for n, component in enumerate(given.condensables)
    ]
    weight = sum(
        factor * kpa * component.molecular_weight
        for factor, (component, kpa) in zip(iterations[-1], vapor.condensables, strict=True)
        if component.role in HAP_ROLES
    )
    swept = purge * given.minutes / (GAS_CONSTANT * given.temperature_k)
    step = Step(
        "Gas sweep of a partly filled vessel",
        "§63.11950(b), Eq. 2",
        "E = ΣSi·Pi·MWi × V × t / (R × T) × PT / (PT − ΣPj)",
        [
            Figure("ΣSi·Pi·MWi", weight, "kPa·kg/kmol"),
            Figure("V", purge, "m³/min"),
            Figure("t", given.minutes, "min"),
            R,
            Figure("T", given.temperature_k, "K"),
            Figure("PT", given.pressure_kpa, "kPa"),
            Figure("ΣPj", vapor.condensable_kpa, "kPa"),
        ],
        Figure("E", weight * swept * given.pressure_kpa / gas_kpa, "kg"),
        [*given.working(vapor), *factors],
        note="The saturation factor is in the numerator only: ΣPj is at saturation, with water.",
    )
    return given.result(step, given.temperature_k)
