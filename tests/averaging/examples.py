TANK = {
    "vapor_molecular_weight": 53.06,
    "vapor_pressure_psia": 1.7,
    "atmospheric_pressure_psia": 14.7,
    "diameter_ft": 40,
    "capacity_gal": 300_000,
    "turnovers_per_year": 24,
}
FIXED_ROOF = TANK | {"height_ft": 32, "paint_factor": 1.15}
FLOATING_ROOF = TANK | {
    "roof": "internal",
    "clingage_factor": 0.0015,
    "liquid_density_lb_per_gal": 6.7,
    "seal_factor": 6.7,
    "seal_wind_exponent": 0,
    "fittings": [{"name": "Hatch", "count": 2, "loss_factor": 25}, {"count": 10, "loss_factor": 7.9}],
    "columns": 1,
    "column_diameter_ft": 1,
    "deck_seam_factor": 0.2,
}

ANSWERABLE = {"tanks.fixed_roof": FIXED_ROOF, "tanks.floating_roof": FLOATING_ROOF}
