from compliance.production.models.charges import RecipeCharge
from compliance.production.models.log import Batch, BatchCount
from compliance.production.models.opening import OpeningMass
from compliance.production.models.recipes import Product, Recipe, RecipeEquipment
