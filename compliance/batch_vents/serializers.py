"""What the use cases of batch process vents take and give in the API."""

from rest_framework import serializers

from compliance.batch_vents import amendments, more_production, proposals
from compliance.batch_vents.models import Limitation
from compliance.records.rest.calculations import FindingSerializer, StepSerializer
from compliance.records.rest.filters import LARGEST_ID
from compliance.records.serializers import Number, Strict, Why
from compliance.records.validation import check_year


class PlannedOn(Strict):
    on = serializers.DateField(
        required=False,
        validators=[check_year],
        help_text="If left out, the day of the vent's upcoming determination, or else today.",
    )


class VentStatus(serializers.Serializer):
    """A key that does not apply is left out."""

    id = serializers.IntegerField()
    vent = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]
    determination = serializers.IntegerField(allow_null=True)
    group = serializers.IntegerField(allow_null=True)
    annual_emissions_kg = serializers.FloatField(required=False)
    annual_average_flow_scmm = serializers.FloatField(required=False, allow_null=True)
    cutoff_flow_scmm = serializers.FloatField(required=False, allow_null=True)
    below_minimum_level = serializers.BooleanField(required=False)
    batch_process_vent = serializers.BooleanField(
        required=False, help_text="False for a stream that emits too little to have a group."
    )
    incomplete = serializers.ListField(child=serializers.CharField(), required=False)
    no_determination = serializers.CharField(required=False)
    mass_input_limit_kg = serializers.FloatField(required=False)
    mass_input_kg = serializers.FloatField(required=False)
    within_limit = serializers.BooleanField(
        required=False,
        allow_null=True,
        help_text="So far in the year. Null while it lacks its opening mass or part of its batch log.",
    )
    emissions_at_limit_kg = serializers.FloatField(required=False)
    recalculating = serializers.BooleanField(required=False)
    findings = FindingSerializer(
        many=True,
        help_text="Each open requirement is one, under its key: an error if not met, or else a warning.",
    )


class ProposedLimitation(serializers.Serializer):
    determination = serializers.IntegerField()
    counts = serializers.ChoiceField(Limitation.Counts.choices)
    limit = serializers.CharField(help_text="As a limitation takes it: rounded down, in the site's unit.")
    limit_kg = serializers.FloatField()
    trace = StepSerializer(many=True)


class Copy(Strict):
    name = serializers.CharField(max_length=150)
    keep_approvals = serializers.BooleanField(
        required=False, help_text="True if the approvals of the recipe's episodes cover the copy too."
    )


class MoreProduction(Strict):
    percent = Number(
        min_value=more_production.LEAST_PERCENT,
        max_value=more_production.MOST_PERCENT,
        help_text="The increase.",
    )
    starts_on = serializers.DateField(validators=[check_year], help_text="Every deadline counts from it.")
    whole_process_unit = serializers.BooleanField(
        default=False, help_text="At all of the vent's process unit, not only its unit operation."
    )


class RecordEdit(Strict):
    record_type = serializers.ChoiceField(list(proposals.changeable_kinds()))
    record_id = serializers.IntegerField(
        required=False, min_value=1, max_value=LARGEST_ID, help_text="Leave out to add one."
    )
    values = serializers.DictField(allow_null=True, help_text="As in a PATCH of the record; null retires it.")


class Proposal(RecordEdit):
    version = serializers.IntegerField(
        required=False,
        min_value=0,
        help_text="Of the record's proposed edit as it was read, or 0 if it had none. If that has moved on, "
        "the answer is 409.",
    )


class Amendment(RecordEdit):
    reason = serializers.CharField(
        default="", allow_blank=True, max_length=500, help_text="Required once the change has started."
    )


class TakingBack(Strict):
    record_type = serializers.CharField(help_text="As a step of the change's outcome gives it.")
    record_id = serializers.IntegerField(min_value=1, max_value=LARGEST_ID)
    reason = serializers.CharField(
        default="", allow_blank=True, max_length=500, help_text="Required once the change has started."
    )

    def validate_record_type(self, slug: str) -> str:
        if slug not in amendments.dated_kinds():
            raise serializers.ValidationError(f"Choose one of: {', '.join(amendments.dated_kinds())}.")
        return slug


class Applying(Why):
    digest = serializers.CharField(
        required=False,
        help_text="That of the outcome which was read. If the change would now do anything else, the answer "
        "is 409.",
    )


class Duty(serializers.Serializer):
    kind = serializers.CharField()
    title = serializers.CharField()
    citation = serializers.CharField(allow_blank=True)
    due = serializers.DateField(allow_null=True)
    explanation = serializers.CharField(allow_blank=True)


class Side(serializers.Serializer):
    """A vent before or after a process change."""

    status = serializers.CharField()
    group = serializers.IntegerField(allow_null=True)
    below_minimum_level = serializers.BooleanField(allow_null=True)
    annual_emissions_kg = serializers.FloatField(allow_null=True)
    annual_average_flow_scmm = serializers.FloatField(allow_null=True)
    cutoff_flow_scmm = serializers.FloatField(allow_null=True)
    largest_limit = serializers.CharField(allow_blank=True)


class Effect(serializers.Serializer):
    vent_id = serializers.IntegerField()
    vent = serializers.CharField()
    source_id = serializers.IntegerField()
    before = Side()
    after = Side()
    adopted_limit = serializers.CharField(allow_blank=True)
    duties = Duty(many=True)


class EditDifference(serializers.Serializer):
    label = serializers.CharField()  # type: ignore[assignment]
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)


class EditInWords(serializers.Serializer):
    record = serializers.CharField()
    action = serializers.CharField()
    differences = EditDifference(many=True)
    record_type = serializers.CharField()
    record_id = serializers.IntegerField(allow_null=True, help_text="Once the change is applied.")


class Outcome(serializers.Serializer):
    steps = EditInWords(many=True)
    effects = Effect(many=True)
    obstacles = serializers.ListField(child=serializers.CharField(), help_text="Why it cannot be applied.")
    recalculating = serializers.BooleanField(help_text="Whether the effects may be about to change.")
    digest = serializers.CharField(help_text="Send it to `apply/`, to apply this outcome and no other.")
