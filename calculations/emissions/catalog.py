from calculations.emissions import condenser, episodes, factors, tanks, wastewater
from calculations.trace import Calculation

CALCULATIONS: dict[str, Calculation] = {
    **{f"emissions.{process}": calculate for process, (_, calculate) in episodes.PROCESSES.items()},
    "emissions.tank": tanks.tank,
    "emissions.wastewater": wastewater.wastewater,
    "emissions.factors": factors.factors,
    "condenser.outlet": condenser.outlet,
}
