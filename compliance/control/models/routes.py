from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import units
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import BatchVent, Episode
from compliance.control.features import BatchVentControl, SanReduction
from compliance.control.models.devices import OUTSIDE_THE_RULE, ControlDevice, Purpose, Serving
from compliance.plant.models import Source
from compliance.records.dates.days import for_editing
from compliance.records.models import Part, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField


def check_device(device: ControlDevice, source: Source) -> None:
    if device.source_id != source.pk:
        raise ValidationError({"device": f"This is not a device of {source}."})
    if device.type == ControlDevice.Type.HALOGEN_SCRUBBER:
        raise ValidationError({"device": "Choose the combustion device that this scrubber works with."})


class Route(Serving):
    """What sends batch vents' gas to a device, and says why."""

    device: "models.ForeignKey[Any, ControlDevice]"
    purpose = models.CharField(
        max_length=10,
        choices=Purpose,
        blank=True,
        help_text="If this is empty, it is to comply on the days when the rule requires the gas to be "
        "controlled. Gas that is routed for another purpose is not monitored under the rule, and counts as "
        "uncontrolled. To change the purpose from a day, end this record and add another.",
    )

    class Meta(Serving.Meta):
        abstract = True

    @property
    def is_outside_the_rule(self) -> bool:
        """Whether its own record, or its device's, says that it is not used to comply."""
        return self.purpose in OUTSIDE_THE_RULE or self.device.is_outside_the_rule

    def carries_on(self, day: date) -> bool:
        return self.serves_on(day) and self.device.serves_on(day)

    def clean(self) -> None:
        super().clean()
        if self.purpose == Purpose.COMPLY and self.device.is_outside_the_rule:
            message = f"{self.device} is recorded as not used to comply. Change its purpose first."
            raise ValidationError({"purpose": message})


class Routing(Route):
    """An episode, or a portion of one, selected for control, §63.1322(a)(2)."""

    belongs_to = "device"

    device = models.ForeignKey(ControlDevice, models.PROTECT, related_name="routings")
    episode = models.ForeignKey(Episode, models.PROTECT, related_name="routings")
    share = NumberField(
        "share of its emissions, %",
        least="positive",
        default=100,
        validators=[MaxValueValidator(100)],
        help_text="Under 100 where only a portion of the episode is controlled.",
    )
    portion = models.TextField(
        blank=True, max_length=2000, help_text="Which portion is controlled, and how its share was found."
    )
    starts_after = QuantityField(
        units.DURATION,
        least="zero",
        null=True,
        blank=True,
        help_text="From the start of a batch until this venting begins. With it, the batch log gives the "
        "periods of controlled venting.",
    )
    duration = QuantityField(
        units.DURATION,
        null=True,
        blank=True,
        help_text="Of the venting to the device. If empty, the episode's.",
    )

    class Meta(Record.Meta):
        verbose_name = "routed episode"
        ordering = ["device__name", "episode__vent__name", "episode__recipe__name", "episode_id", "first_day"]
        constraints = [natural_key("device", "episode", "first_day")]

    def __str__(self) -> str:
        return f"{self.episode.full_name} to {self.device}"

    @property
    def full_name(self) -> str:
        return str(self)

    def likely(self, relation: str) -> models.Q:
        here = models.Q(vent__unit_operation__process_unit__source=self.device.source_id)
        return here if relation == "episode" else models.Q()

    def clean(self) -> None:
        super().clean()
        check_device(self.device, self.episode.vent.source)
        if self.episode.type == Episode.Type.NO_VENTING:
            raise ValidationError({"episode": "This episode sends nothing through the vent."})
        if self.share < 100 and not self.portion:
            tests = self.regulation[BatchVents].cites.tests
            raise ValidationError({"portion": f"Identify the portion, {tests}(c)(2)."})
        if self.starts_after is not None and not self.minutes_of(self.episode):
            raise ValidationError({"duration": "Say how long this venting lasts."})

    @property
    def vent_id(self) -> int:
        return self.episode.vent_id

    def minutes_of(self, episode: Episode) -> float | None:
        """How long it vents to the device in one batch, given its episode as it is on the batch's day."""
        return self.duration or (episode.duration if self.share == 100 else None)


class VentRouting(Route):
    """A vent that is piped to a device, with the steps of every recipe, present and future."""

    belongs_to = "device"
    share = 100.0
    portion = ""

    device = models.ForeignKey(ControlDevice, models.PROTECT, related_name="vent_routings")
    vent = models.ForeignKey(BatchVent, models.PROTECT, related_name="+")
    only_for = models.CharField(
        "only for the episode",
        max_length=150,
        blank=True,
        help_text="A name that episodes have in any recipe, such as Blow down. If empty, the whole vent.",
    )

    class Meta(Record.Meta):
        verbose_name = "routed vent"
        ordering = ["device__name", "vent__name", "only_for", "first_day"]
        constraints = [natural_key("device", "vent", "only_for", "first_day")]

    def __str__(self) -> str:
        return f"{self.only_for and f'{self.only_for} at '}{self.vent} to {self.device}"

    @property
    def full_name(self) -> str:
        return str(self)

    def likely(self, relation: str) -> models.Q:
        here = models.Q(unit_operation__process_unit__source=self.device.source_id)
        return here if relation == "vent" else models.Q()

    def clean(self) -> None:
        super().clean()
        check_device(self.device, self.vent.source)


class AggregateStream(Route):
    """Two or more batch vents, joined for a continuous flow to one device, §63.1312."""

    belongs_to = "source"

    source = models.ForeignKey(
        Source, models.PROTECT, related_name="aggregate_streams", verbose_name="affected source"
    )
    name = models.CharField(max_length=150)
    device = models.ForeignKey(ControlDevice, models.PROTECT, related_name="streams")
    continuous_vent = models.CharField(
        "Group 2 continuous vent",
        max_length=150,
        blank=True,
        help_text="One that joins the stream, {BatchVents.cites.control}(e)(2). A single batch vent is then "
        "enough.",
    )
    description = models.CharField(max_length=300, blank=True)

    class Meta(Record.Meta):
        ordering = ["name"]
        constraints = [natural_key("source", "name")]

    def likely(self, relation: str) -> models.Q:
        return models.Q(source=self.source_id) if relation == "device" else models.Q()

    def clean(self) -> None:
        super().clean()
        check_device(self.device, self.source)


class StreamMember(Part):
    stream = models.ForeignKey(AggregateStream, models.PROTECT, related_name="members")
    vent = models.ForeignKey(BatchVent, models.PROTECT, related_name="+")

    class Meta(Part.Meta):
        verbose_name = "vent"

    def __str__(self) -> str:
        return str(self.vent)

    def clean(self) -> None:
        if self.vent.source != self.stream.source:
            raise ValidationError({"vent": f"This is not a vent of {self.stream.source}."})


class Combination(Serving):
    """A batch vent that joins a continuous vent, and so leaves §§63.1321 to 63.1327 by §63.1322(e)(1)."""

    belongs_to = "vent"

    class Joins(models.TextChoices):
        GROUP_1 = "group_1", "A Group 1 continuous vent, ahead of its control device"
        RECOVERY = "recovery", "A continuous vent, ahead of its recovery device"

    vent = models.ForeignKey(BatchVent, models.PROTECT, related_name="+")
    continuous_vent = models.CharField(max_length=150, help_text="Its tag.")
    joins = models.CharField(
        "it joins",
        max_length=10,
        choices=Joins,
        help_text="One that joins a Group 2 continuous vent otherwise makes an aggregate stream.",
    )
    documentation = models.TextField(
        max_length=4000,
        help_text="What shows that only equipment leaks reach the air before they join, "
        "{BatchVents.cites.control}(e)(1)(i).",
    )

    class Meta(Record.Meta):
        verbose_name = "combined batch vent"
        ordering = ["vent__name", "first_day"]
        constraints = [natural_key("vent", "first_day")]

    def __str__(self) -> str:
        return f"{self.vent} joined to {self.continuous_vent}"

    @property
    def full_name(self) -> str:
        return str(self)

    def clean(self) -> None:
        super().clean()
        vent = for_editing(self.vent, max(self.first_day, self.place.today()))
        if vent.option != (option := BatchVent.Option.COMBINED) and not self.last_day:
            message = f"First set the compliance option of {self.vent} to “{option.label}”."
            raise ValidationError({"vent": message})

    @property
    def citation(self) -> str:
        """The paragraph that the combined stream comes under."""
        return self.regulation[BatchVentControl].joined + (
            "(i)" if self.joins == self.Joins.GROUP_1 else "(ii)"
        )


class ContinuousEmission(Serving):
    """A continuous process vent of a new batch SAN source, as far as Eq. 50 needs it."""

    belongs_to = "source"

    source = models.ForeignKey(Source, models.PROTECT, related_name="+", verbose_name="affected source")
    name = models.CharField(max_length=150)
    hours_per_year = NumberField("hours a year", validators=[MaxValueValidator(8784)])
    rate_kg_per_hour = NumberField("emissions before control, kg/h")
    halogen_kg_per_hour = NumberField(
        "halogen atoms, kg/h",
        null=True,
        blank=True,
        help_text="Needed if its gas is combusted. From 0.45 kg/h it is halogenated, §63.1322(c).",
    )
    device = models.ForeignKey(
        ControlDevice,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Empty if it has none.",
    )
    documentation = models.TextField(
        max_length=4000, help_text="The measurement or engineering assessment, §63.1325(f)(4)."
    )

    class Meta(Record.Meta):
        verbose_name = "continuous SAN vent"
        ordering = ["name"]
        constraints = [natural_key("source", "name")]

    def likely(self, relation: str) -> models.Q:
        return models.Q(source=self.source_id) if relation == "device" else models.Q()

    def clean(self) -> None:
        super().clean()
        if not is_new_batch_san(self.source):
            raise ValidationError({"source": "Only a new batch SAN source counts its continuous vents here."})
        if self.device:
            check_device(self.device, self.source)


def is_new_batch_san(source: Source) -> bool:
    is_new_san = (source.thermoplastic, source.age) == (Source.Thermoplastic.SAN, Source.Age.NEW)
    return is_new_san and source.regulation.has(SanReduction)
