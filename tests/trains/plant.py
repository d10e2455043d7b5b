"""A fictional bead plant: three like reactors, a hold tank and a dryer, with one recipe through them all.

R-3 is half as large again as the other two. The liquid is a made-up monomer whose vapor pressure is
1 kPa at any temperature, so that each displacement can be worked out by hand.
"""

from datetime import datetime

from compliance.batch_vents.models import BatchVent, Episode
from compliance.batch_vents.status import vent_statuses
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.plant.models import UnitOperation
from compliance.production.models import Batch, Recipe
from compliance.records.changes import change
from tests import plants

KG_PER_M3 = 1 * 100 / (8.314 * 300)
"""P·MW/(R·T), §63.1323(b)(3)."""
TABLES = {
    "sources": [
        "Source,Site,Time zone,Thermoplastic,New or existing,Compliance date,Operating year starts,"
        "Records start",
        "Beads,Bead works,America/Chicago,ABS,existing,2001-06-19,November 16,2025-11-16",
    ],
    "chemicals": [
        "Chemical,Formula,Molecular weight,Counts as,Antoine A,Antoine B,Antoine C,Antoine units,"
        "Property source",
        "Monomer,C7H16,100,hap,3,0.000001,0,log10 Pa K,Made up",
    ],
    "mixtures": ["Mixture,Chemical,Weight (%)", "Feed,Monomer,100"],
    "impurities": ["Source,Chemical,Presence", "Beads,Monomer,introduced"],
    "unit_operations": [
        "Source,Process unit,Unit operation,Volume (m3)",
        *(
            "Beads,Line,R-1,40",
            "Beads,Line,R-2,40",
            "Beads,Line,R-3,60",
            "Beads,Line,T-1,100",
            "Beads,Line,D-1,",
        ),
    ],
    "vents": [
        "Vent,Unit operation,Batches per year",
        *("V-1,R-1,500", "V-2,R-2,500", "V-3,R-3,500", "V-T,T-1,1500", "V-D,D-1,1500"),
    ],
    "recipes": [
        "Unit operation,Product,Recipe,HAP charged (kg),Material charged (kg),Yield (kg)",
        "R-1,Beads,Grade A,10000,20000,9000",
    ],
    "recipe_equipment": [
        "Recipe,Equipment,Role,Place in the train,HAP charged (kg),Material charged (kg)",
        *("Grade A,R-2,like vessel,,,", "Grade A,R-3,like vessel,,,"),
        *("Grade A,T-1,downstream,1,,", "Grade A,D-1,downstream,2,50,9500"),
    ],
    "episodes": [
        "Vent,Recipe,Episode,Step number,Type,Mixture,Temperature (K),Pressure (kPa),Volume (m3),"
        "Starts after (min),Duration (min),Flow (scmm)",
        "V-1,Grade A,Charge,1,vapor displacement,Feed,300,101.325,20,0,40,0.5",
        "V-T,Grade A,Transfer,2,vapor displacement,Feed,300,101.325,22,600,30,0.5",
        "V-D,Grade A,Load,3,vapor displacement,Feed,300,101.325,12,720,20,0.5",
    ],
}


def load(**tables):
    """Each table is a list of rows of CSV."""
    bundle = [files.File(f"{name}.csv", "\n".join(rows).encode()) for name, rows in tables.items()]
    with change(plants.TESTER) as edits:
        Loader(files.bundle("tables", bundle)).load(edits)
    plants.work()


def build():
    load(**TABLES)


def operation(name):
    return plants.get(UnitOperation, name)


def vent(name):
    return plants.get(BatchVent, name)


def step(name, recipe="Grade A"):
    return plants.get(Episode, name, recipe__name=recipe)


def cycles(name, on=None):
    """The emissions of a batch at a vent, in m3 of saturated gas, by the determination's name for each."""
    outputs = vent_statuses([vent(name)], on)[0].determination.outputs
    kg = {cycle["name"]: cycle["cycle_emissions_kg"] for cycle in outputs["recipes"]}
    return {recipe: None if own is None else round(own / KG_PER_M3, 4) for recipe, own in kg.items()}


def log(name, vessel, started, recipe="Grade A", **values):
    made = recipe if isinstance(recipe, Recipe) else plants.get(Recipe, recipe)
    batch = Batch(unit_operation=operation(vessel), recipe=made, name=name)
    return plants.save(batch, started=datetime.fromisoformat(started), **values)
