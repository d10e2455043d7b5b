"""A fictional suspension plant with a recipe of ten steps and five chemicals, in two reactors."""

from compliance.batch_vents.models import Episode
from compliance.production.models import Recipe
from tests import plants
from tests.trains.plant import load

ANTOINE = {
    "styrene": ("100-42-5", "C8H8", 104.15, "hap", (7.095, 1525.1, 216.77)),
    "ethylbenzene": ("100-41-4", "C8H10", 106.17, "hap", (6.95, 1419.3, 212.61)),
    "pentane": ("109-66-0", "C5H12", 72.15, "organic", (6.876, 1075.8, 233.2)),
    "acetone": ("67-64-1", "C3H6O", 58.08, "organic", (7.117, 1210.595, 229.664)),
    "water": ("7732-18-5", "H2O", 18.015, "water", (8.07131, 1730.63, 233.426)),
}
APPROVED = "approval,Letter of May 4,Design data"
CHARGED = "two phases"
TABLES = {
    "sources": [
        "Source,Site,Time zone,Thermoplastic,New or existing,Compliance date,Operating year starts,"
        "Records start",
        "Beads,Bead works,America/Chicago,ABS,existing,2001-06-19,November 16,2025-11-16",
    ],
    "chemicals": [
        "Chemical,CAS,Formula,Molecular weight,Counts as,Antoine A,Antoine B,Antoine C,Antoine units,"
        "Property source",
        *(
            f"{name},{cas},{formula},{weight},{role},{a},{b},{c},log10 mmHg °C,A handbook"
            for name, (cas, formula, weight, role, (a, b, c)) in ANTOINE.items()
        ),
    ],
    "mixtures": ["Mixture,Chemical,Weight (%)", "Heel,styrene,100"],
    "unit_operations": [
        "Source,Process unit,Unit operation,Volume (m3)",
        "Beads,Line,R-1,40",
        "Beads,Line,R-2,60",
    ],
    "vents": ["Vent,Unit operation,Batches per year", "V-1,R-1,200", "V-2,R-2,200"],
    "recipes": [
        "Unit operation,Product,Recipe,HAP charged (kg),Material charged (kg)",
        "R-1,Beads,Grade A,10100,26000",
    ],
    "recipe_equipment": ["Recipe,Equipment,Role", "Grade A,R-2,like vessel"],
    "charges": [
        "Unit operation,Recipe,Step number,Chemical,Mass (kg),Change",
        *(
            f"R-1,Grade A,{line}"
            for line in (
                *("1,water,15000,", "2,styrene,10000,", "2,ethylbenzene,100,"),
                *("5,pentane,700,", "5,acetone,20,charged", "6,pentane,600,reacted or removed"),
            )
        ),
    ],
    "episodes": [
        "Vent,Recipe,Step number,Episode,Type,Mixture,From charges,Temperature (K),Final temperature (K),"
        "Pressure (kPa),Volume (m3),Purge rate (m3/min),Purge volumes,Gas rate (kg/h),Gas molecular weight,"
        "Condenser exit (K),Dry solids (kg),Duration (min),Flow (scmm),Ground,Approval,Documentation",
        *(
            f"V-1,Grade A,{step}"
            for step in (
                f"1,Charge water,vapor displacement,,{CHARGED},300,,101.325,15,,,,,,,30,0.5,,,",
                f"2,Charge monomer,vapor displacement,,{CHARGED},300,,101.325,11,,,,,,,30,0.4,,,",
                f"3,Sweep,filled vessel purge,,{CHARGED},300,,101.325,,1,,,,,,20,1,,,",
                f"4,Heat,heating,,{CHARGED},300,355,,14,,,,,283,,90,0.1,,,",
                f"5,React,gas evolution,,{CHARGED},360,,900,,,,1,28,283,,240,0.1,{APPROVED}",
                f"6,Blow down,depressurization,,{CHARGED},310,,600,13,,,,,283,,15,4,{APPROVED}",
                f"7,Hold vacuum,vacuum,,{CHARGED},310,,30,,,,2,,283,,60,0.1,{APPROVED}",
                f"8,Strip,stripping,,{CHARGED},345,,30,,,,2,,283,,120,0.1,{APPROVED}",
                f"9,Dry,drying,,,,,,,,,,,,9000,180,50,{APPROVED}",
                "10,Purge,empty vessel purge,Heel,,310,,,40,,3,,,,,45,3,,,",
            )
        ),
    ],
    "compositions": [
        "Vent,Recipe,Episode,Chemical,Weight percent,Percent after drying",
        *("V-1,Grade A,Dry,pentane,6,5.9", "V-1,Grade A,Dry,styrene,0.1,0.09", "V-1,Grade A,Dry,water,3.9,0"),
    ],
}


def build():
    load(**TABLES)


def recipe():
    return plants.get(Recipe, "Grade A")


def step(name):
    return plants.get(Episode, name, recipe__name="Grade A")


def pure_kpa(name, kelvin):
    a, b, c = ANTOINE[name][-1]
    return 10 ** (a - b / (kelvin - 273.15 + c)) * 101.325 / 760


def partial_kpa(kelvin, **kg):
    """Over two liquids: the organics by Raoult's law among themselves, and water alone."""
    kmol = {name: mass / ANTOINE[name][2] for name, mass in kg.items()}
    organics = {name: own / sum(kmol.values()) * pure_kpa(name, kelvin) for name, own in kmol.items()}
    return organics | {"water": pure_kpa("water", kelvin)}


def weighed(kmol_per_kpa, kpa):
    return {name: kmol_per_kpa * own * ANTOINE[name][2] for name, own in kpa.items()}
