from calculations import tanks
from calculations.trace import Calculation

CALCULATIONS: dict[str, Calculation] = {
    "tanks.fixed_roof": tanks.fixed_roof,
    "tanks.floating_roof": tanks.floating_roof,
}
