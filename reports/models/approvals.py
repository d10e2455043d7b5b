"""Requests for the Administrator's approval."""

from collections.abc import Collection
from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db import models

from calculations.years import long_date
from compliance.batch_vents.models import Episode
from compliance.control.features import ControlDevices
from compliance.control.models import Parameter
from compliance.plant.models import Source
from compliance.records.models import Record, natural_key
from compliance.records.regulations import Regulation, installed, narrowed
from reports.features import Precompliance
from reports.models.submissions import Submission


def _first_of(rules: Collection[str]) -> Regulation:
    """The rule whose paragraphs a list of choices cites."""
    return installed()[narrowed(Precompliance, rules)[0]]


def topics(rules: Collection[str] = ()) -> dict[str, str]:
    cites = _first_of(rules)[Precompliance]
    return {topic.value: topic.label.format(cites) for topic in ApprovalRequest.Topic}


def procedures(rules: Collection[str] = ()) -> dict[str, str]:
    bases = _first_of(rules)[ControlDevices].bases
    return {key: f"{basis.name}, {basis.citation}" for key, basis in bases.items() if basis.needs_approval}


class ApprovalRequest(Record):
    """Something that needs the Administrator's approval, asked for in a Precompliance Report."""

    belongs_to = "source"

    class Topic(models.TextChoices):
        """`topics` fills in a rule's paragraphs."""

        ASSESSMENT = "engineering_assessment", "Engineering assessment of an episode, {0.citation}(vi)"
        EXTENSION = "extension", "Extension for compliance, {0.citation}(ii)"
        PARAMETERS = "monitoring_parameters", "Alternative monitoring parameters, {0.citation}(iii)"
        MONITORING = "monitoring", "Alternative continuous monitoring and records, {0.citation}(iv)"
        CONTROLS = "controls", "Alternative emission standards, {0.citation}(v)"
        LEVELS = "monitoring_levels", "Monitoring levels under {0.levels}, {0.citation}(vii)"

    class Decision(models.TextChoices):
        APPROVED = "approved"
        OBJECTED = "objected"

    source = models.ForeignKey(Source, models.PROTECT, related_name="+", verbose_name="affected source")
    name = models.CharField(max_length=150)
    topic = models.CharField(max_length=30, choices=topics)
    episode = models.ForeignKey(Episode, models.PROTECT, null=True, blank=True, related_name="+")
    parameter = models.ForeignKey(Parameter, models.PROTECT, null=True, blank=True, related_name="+")
    procedure = models.CharField(max_length=20, choices=procedures, blank=True)
    justification = models.TextField(
        max_length=20_000,
        help_text="The information and data that the paragraph asks for, as the agency will read them.",
    )
    planned_on = models.DateField(
        "planned for",
        null=True,
        blank=True,
        help_text="When you would start using it. The request is due {Precompliance.days_ahead} days before.",
    )
    report_key = models.CharField(max_length=150, blank=True)
    """The Precompliance Report that carries it, once one does."""
    decision = models.CharField(
        "the agency's answer",
        max_length=10,
        choices=Decision,
        blank=True,
        help_text="With no answer, a request is deemed approved {Precompliance.days_to_object} days after "
        "the agency received it.",
    )
    decided_on = models.DateField("answered on", null=True, blank=True)
    reference = models.CharField("reference of the answer", max_length=300, blank=True)

    class Meta(Record.Meta):
        ordering = ["name"]
        constraints = [natural_key("source", "name")]

    def get_topic_display(self) -> str:
        return topics([self.source.rule]).get(self.topic, self.topic)

    def get_procedure_display(self) -> str:
        return procedures([self.source.rule]).get(self.procedure, self.procedure)

    def likely(self, relation: str) -> models.Q:
        if relation == "parameter":
            return models.Q(device__source=self.source_id)
        here = models.Q(vent__unit_operation__process_unit__source=self.source_id)
        return here if relation == "episode" else models.Q()

    def clean(self) -> None:
        if self.episode and self.episode.vent.source != self.source:
            raise ValidationError({"episode": f"This is not an episode of {self.source}."})
        if self.parameter and self.parameter.device.source != self.source:
            raise ValidationError({"parameter": f"This is not a parameter of {self.source}."})
        if self.topic == self.Topic.LEVELS and not self.procedure:
            citation = f"{self.regulation[Precompliance].citation}(vii)(A)"
            raise ValidationError({"procedure": f"Say which is to be used, {citation}."})
        if self.topic == self.Topic.ASSESSMENT and not self.episode:
            raise ValidationError(
                {"episode": "Choose the episode. Until it is approved, use any equation that the rule has."}
            )
        if self.decision and (
            lacking := [name for name in ("decided_on", "reference") if not getattr(self, name)]
        ):
            raise ValidationError(dict.fromkeys(lacking, "An answer needs this."))

    @property
    def deemed_approved_on(self) -> date | None:
        """Counted from the receipt where that is known, else from the submission."""
        sent = Submission.objects.filter(report__source=self.source_id, report__key=self.report_key)
        days = (
            [submission.received_on or submission.submitted_on for submission in sent]
            if self.report_key
            else []
        )
        return min(days) + timedelta(days=self.regulation[Precompliance].days_to_object) if days else None

    @property
    def is_approved(self) -> bool:
        if self.decision:
            return self.decision == self.Decision.APPROVED
        return (self.deemed_approved_on or date.max) < self.place.today()

    @property
    def state(self) -> str:
        if self.decision and self.decided_on:
            return f"{self.get_decision_display()} on {long_date(self.decided_on)}"
        if not (deemed := self.deemed_approved_on):
            return "Not yet submitted"
        return (
            f"Deemed approved after {long_date(deemed)}"
            if self.is_approved
            else f"The agency may object until {long_date(deemed)}"
        )
