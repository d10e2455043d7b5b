from calculations.emissions import condenser, factors, headspace, isothermal, measured, tanks, wastewater
from calculations.trace import Calculation

CALCULATIONS: dict[str, Calculation] = {
    "emissions.vapor_displacement": isothermal.vapor_displacement,
    "emissions.empty_vessel_purge": isothermal.empty_vessel_purge,
    "emissions.filled_vessel_purge": isothermal.filled_vessel_purge,
    "emissions.gas_evolution": isothermal.gas_evolution,
    "emissions.vacuum": isothermal.vacuum,
    "emissions.stripping": isothermal.stripping,
    "emissions.heating": headspace.heating,
    "emissions.depressurization": headspace.depressurization,
    "emissions.drying": measured.drying,
    "emissions.sampled": measured.sampled,
    "emissions.assessed": measured.assessed,
    "emissions.tank": tanks.tank,
    "emissions.wastewater": wastewater.wastewater,
    "emissions.factors": factors.factors,
    "condenser.outlet": condenser.outlet,
}
