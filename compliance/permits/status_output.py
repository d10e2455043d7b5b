"""What the API and `ventbook permits --json` say of a limit."""

import math
from typing import Any

from compliance.permits.models.limits import RATES, PermitLimit, Throughput
from compliance.permits.status import LimitStatus

UNITS: dict[str, str] = {Throughput.BATCHES: "batches", Throughput.HOURS: "hours", Throughput.VOLUME: "m3"}


def unit_of(limit: PermitLimit) -> str:
    return UNITS.get(limit.throughput, "kg_per_h" if limit.basis in RATES else "kg")


def amounts(limit: PermitLimit, /, **values: float) -> dict[str, float | None]:
    """Each name ends in the unit of the limit's kind. An amount that nothing bounds is null."""
    unit = unit_of(limit)
    return {f"{name}_{unit}": value if math.isfinite(value) else None for name, value in values.items()}


def as_json(status: LimitStatus) -> dict[str, Any]:
    limit, reading, forecast = status.limit, status.reading, status.forecast
    bounds = {"least": reading.least, "most": reading.most, "headroom": reading.headroom}
    return {
        "id": limit.pk,
        "site": limit.site.name,
        "permit": limit.permit.name if limit.permit else None,
        "condition": limit.condition,
        "points": [point.label for point in status.coverage.points],
        "stack": limit.stack.name if limit.stack else None,
        "pollutant": limit.pollutant or None,
        "highest_hap": reading.one_hap or None,
        "throughput": limit.throughput or None,
        "basis": limit.basis,
        "first_day": reading.period.start.isoformat(),
        "last_day": reading.period.end.isoformat(),
        **amounts(limit, value=reading.value, limit=limit.allowed, **bounds),
        "within": reading.within,
        "state": reading.state.value,
        "detail": reading.detail,
        "missing": [lack.sentence for lack in reading.lacks],
        "forecast": [
            {"month": f"{total.month:%Y-%m}", **amounts(limit, value=total.value), "over": total.is_over}
            for total in (forecast.totals if forecast else ())
        ],
        "batches_that_fit": [
            {"recipe": fit.recipe.name, "unit_operation": fit.vessel.name, "batches": fit.batches}
            for fit in status.fits
        ],
        "trace": [step.as_json() for step in reading.trace],
    }
