"""What the feed of batches takes and gives."""

from collections import defaultdict
from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from calculations.units import MASS
from compliance.plant.models import UnitOperation
from compliance.production import batch_ingest
from compliance.production.models import Batch, Recipe, RecipeEquipment
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.records.serializers import LocalTime, Quantity, Strict
from compliance.records.validation import check_year

MOST_BATCHES = 1000


@extend_schema_field({"type": ["string", "integer"]})
class NameOrId(serializers.Field):
    """A production system knows names. A string is always a name, even if it is all digits."""

    def to_internal_value(self, data: Any) -> int | str:
        if type(data) not in (int, str):
            raise serializers.ValidationError("Give a name as a string, or an id as a whole number.")
        key: int | str = data.strip() if isinstance(data, str) else data
        return key


class SentBatch(Strict):
    unit_operation = NameOrId(help_text="Its name or its id.")
    recipe = NameOrId(help_text="Its name or its id.")
    name = serializers.CharField(max_length=100, help_text="The batch's number or lot.")
    started = LocalTime(validators=[check_year], help_text="With no offset, it is on the site's clock.")
    hap_charged = Quantity(MASS, required=False, allow_null=True)
    material_charged = Quantity(MASS, required=False, allow_null=True)
    product_yield = Quantity(MASS, required=False, allow_null=True)

    def validate(self, attrs: dict[str, Any]) -> Batch:
        operation = self._one("unit_operation", attrs["unit_operation"], "")
        recipe = self._one("recipe", attrs["recipe"], operation)
        return Batch(**attrs | {"unit_operation": operation, "recipe": recipe})

    @cached_property
    def _known(self) -> dict[tuple[object, int | str], list[Record]]:
        """Unit operations, and recipes under each of theirs, by id and by name. Read once for all."""
        known = defaultdict(list)
        for record in (*kind_of(UnitOperation).queryset(), *kind_of(Recipe).queryset()):
            for key in (record.pk, record.name.casefold()):
                known[getattr(record, "unit_operation", ""), key].append(record)
        for member in RecipeEquipment.everything.select_related("equipment", "recipe__unit_operation"):
            (recipe,) = known[member.recipe.unit_operation, member.recipe_id]
            for key in (recipe.pk, str(recipe).casefold()):
                # Its own recipe of that name comes first.
                own = known[member.equipment, key]
                own += [] if any(not other.retired_at for other in own) else [recipe]
        return known

    def _one(self, field: str, key: int | str, within: object) -> Record:
        found = self._known.get((within, key.casefold() if isinstance(key, str) else key), [])
        # A retired one still has its batches, which may be sent again.
        found = [record for record in found if not record.retired_at] or found[-1:]
        if len(found) == 1:
            return found[0]
        if found:
            choices = ", ".join(f"{record.pk} for {record.full_name}" for record in found)
            raise serializers.ValidationError(
                {field: f"More than one is named “{key}”. Give an id: {choices}."}
            )
        lacks = f"{within} has no recipe" if within else "There is no unit operation"
        raise serializers.ValidationError({field: f"{lacks} “{key}”."})


class Feed(Strict):
    batches = serializers.ListSerializer[Batch](child=SentBatch(), max_length=MOST_BATCHES)
    on_conflict = serializers.ChoiceField(
        [choice.value for choice in batch_ingest.OnConflict],
        default=batch_ingest.OnConflict.REFUSE.value,
        help_text=batch_ingest.OnConflict.__doc__,
    )
    reason = serializers.CharField(default="", allow_blank=True, max_length=500)


class Receipt(serializers.Serializer):
    id = serializers.IntegerField(source="batch.pk")
    name = serializers.CharField(source="batch.name")
    outcome = serializers.ChoiceField([outcome.value for outcome in batch_ingest.Outcome])
    conflict = serializers.CharField(allow_blank=True)
    note = serializers.CharField(
        allow_blank=True,
        help_text="That another batch has an added one's name or start, or that the clocks changed then.",
    )


class Receipts(serializers.Serializer):
    batches = Receipt(many=True, help_text="In the order sent.")


class FeedConflicts(serializers.Serializer):
    detail = serializers.CharField()
    conflicts = serializers.DictField(
        child=serializers.CharField(), help_text="By place, such as `batches[3]`."
    )
