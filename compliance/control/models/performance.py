from functools import cached_property

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import units
from compliance.batch_vents.models import BatchVent, Episode
from compliance.batch_vents.models.calibration import METHOD_25A_FIELDS, Calibrated
from compliance.batch_vents.models.episodes import POINT
from compliance.control.models.bases import BaseRun, ParameterValue, Sampled, ScheduledTest
from compliance.control.models.devices import ControlDevice
from compliance.plant.models import Chemical, UnitOperation
from compliance.production.models import RecipeEquipment
from compliance.records.dates.days import for_editing
from compliance.records.models import Part, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

FLARE_FIELDS = ("flow", "tip_area_m2", "observed", "visible")
PPMV = [MaxValueValidator(1_000_000)]


class PerformanceTest(ScheduledTest, Sampled, Calibrated):
    belongs_to = "device"

    class Type(models.TextChoices):
        BATCH = "batch", "Batch episodes"
        AGGREGATE = "aggregate", "Aggregate batch vent stream"
        CONTINUOUS = "continuous", "Continuous process vent"
        HALOGEN = "halogen", "Halogens"
        FLARE = "flare", "Flare demonstration"

    class Method(models.TextChoices):
        M18 = "18", "Method 18"
        M25A = "25A", "Method 25A"
        M26 = "26", "Method 26 or 26A"
        M301 = "301", "Validated by Method 301"

    device = models.ForeignKey(ControlDevice, models.PROTECT, related_name="tests")
    type = models.CharField(max_length=10, choices=Type)
    starts_on = models.DateField(
        "starts", help_text="The agency needs 30 days' notice. See {BatchVentControl.testing}(4)."
    )
    first_scheduled_on = models.DateField(
        "first scheduled for",
        null=True,
        blank=True,
        help_text="Only if it was delayed after notice was given.",
    )
    completed_on = models.DateField(
        "completed",
        null=True,
        blank=True,
        help_text="Its result counts from this day, and is due 60 days later.",
    )
    conditions = models.TextField(
        "operating conditions",
        blank=True,
        max_length=4000,
        help_text=(
            "What the process was doing, and why that is its normal, maximum representative operation. No "
            "test may be made during a malfunction. See {BatchVentControl.testing}."
        ),
    )
    method = models.CharField(max_length=5, choices=Method, blank=True)
    basis = models.CharField(
        "emissions counted",
        max_length=3,
        choices=BatchVent.Basis,
        blank=True,
        help_text="If empty, organic HAP.",
    )
    supplemental_air = models.BooleanField(
        "supplemental combustion air",
        default=False,
        help_text="For continuous flow: the outlet is then corrected to 3 percent oxygen. See "
        "{BatchVents.cites.tests}(e)(3).",
    )
    fuels_sampled = models.BooleanField(
        "inlet includes the fuels",
        default=False,
        help_text="For a boiler or process heater under 44 MW. See {BatchVents.cites.tests}(c)(1)(v).",
    )
    hours_per_year = NumberField(
        "hours of venting a year",
        least="positive",
        null=True,
        blank=True,
        validators=[MaxValueValidator(8784)],
        help_text="For a scrubber before combustion.",
    )
    flow = QuantityField(units.STANDARD_FLOW, "flow to the flare", null=True, blank=True)
    tip_area_m2 = NumberField("free area of the tip, m²", least="positive", null=True, blank=True)
    observed = QuantityField(
        units.DURATION, "time observed", null=True, blank=True, help_text="By Method 22."
    )
    visible = QuantityField(
        units.DURATION,
        "emissions visible",
        least="zero",
        null=True,
        blank=True,
        help_text="The most in any 2 consecutive hours.",
    )
    hydrogen_percent = NumberField(
        "hydrogen, % by volume",
        null=True,
        blank=True,
        validators=[MaxValueValidator(100)],
        help_text="With the diameter, for a non-assisted flare under §63.11(b)(6)(i).",
    )
    diameter_inches = NumberField("diameter, inches", least="positive", null=True, blank=True)

    class Meta(Record.Meta):
        ordering = ["-starts_on", "name"]
        constraints = [natural_key("device", "name")]

    def clean(self) -> None:
        if self.type not in (types := types_for(self.device)):
            if not types:
                raise ValidationError({"device": f"{self.device} has no test of this kind under its rule."})
            allowed = " or ".join(f"“{self.Type(test_type).label}”" for test_type in types)
            raise ValidationError({"type": f"A test of {self.device} must be {allowed}."})
        if self.method and self.type != self.Type.FLARE and self.method not in METHODS[self.type]:
            raise ValidationError({"method": "This method is not for this type of test."})
        if self.method == self.Method.M25A and self.basis != BatchVent.Basis.TOC:
            raise ValidationError({"basis": "Method 25A measures TOC."})
        if self.supplemental_air and not (self.type in STREAM_TESTS and self.device.combusts):
            raise ValidationError(
                {"supplemental_air": "This is only for continuous flow to a combustion device."}
            )
        if self.first_scheduled_on and self.first_scheduled_on >= self.starts_on:
            raise ValidationError(
                {"first_scheduled_on": "A delayed test was first scheduled before it starts."}
            )
        self.clean_sampling(self.completed_on)
        if (
            self.sampling_started
            and self.sampling_started.astimezone(self.place.zone).date() < self.starts_on
        ):
            raise ValidationError({"sampling_started": "This is before the day on which the test starts."})
        if self.completed_on:
            if not self.starts_on <= self.completed_on <= self.place.today():
                raise ValidationError({"completed_on": "This must be from the test's start to today."})
            self.require(self.lacking(), "A completed test needs this.")

    def lacking(self) -> list[str]:
        needed = ["conditions", *(FLARE_FIELDS if self.type == self.Type.FLARE else ["method"])]
        if self.method == self.Method.M25A:
            needed += METHOD_25A_FIELDS
        if self.device.position == ControlDevice.Position.BEFORE:
            needed.append("hours_per_year")
        return [name for name in needed if getattr(self, name) in (None, "")]


STREAM_TESTS = ("aggregate", "continuous")
METHODS = dict.fromkeys(("batch", *STREAM_TESTS), ("18", "25A", "301")) | {"halogen": ("26", "301")}


def types_for(device: ControlDevice) -> tuple[str, ...]:
    fitting = {"flare": ("flare",), "halogen_scrubber": ("halogen",)}.get(
        device.type, ("batch", *STREAM_TESTS)
    )
    testing = device.test_rule
    return tuple(test_type for test_type in fitting if testing and test_type in testing.types)


class FlareGas(Part):
    test = models.ForeignKey(PerformanceTest, models.PROTECT, related_name="flare_gas")
    component = models.CharField(max_length=150)
    concentration = QuantityField(units.CONCENTRATION, least="zero", validators=PPMV)
    net_heat = NumberField("net heat of combustion, kcal/mol", validators=[MaxValueValidator(10_000)])

    class Meta(Part.Meta):
        verbose_name_plural = "gas combusted"

    def __str__(self) -> str:
        return self.component


class Run(BaseRun):
    """One run of a test, or one episode of a batch test."""

    named_apart = ("vessel",)

    test = models.ForeignKey(PerformanceTest, models.PROTECT, related_name="runs")
    type = models.CharField(max_length=10, choices=PerformanceTest.Type, blank=True, help_text="The test's.")
    name = models.CharField(max_length=150, help_text="Such as Run 1, or the episode's name.")
    episode = models.ForeignKey(Episode, models.PROTECT, null=True, blank=True, related_name="+")
    vessel = models.ForeignKey(
        UnitOperation,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="starting vessel",
        help_text="Only if the batch started in a like vessel of its recipe. A run covers no larger batch.",
    )
    duration = QuantityField(
        units.DURATION, help_text="Of the run. For an episode, of all its venting to the device."
    )
    profile = models.TextField(
        "emission profile",
        blank=True,
        max_length=4000,
        help_text="Only if part of that venting was tested: why it is representative, "
        "{BatchVents.cites.tests}(c)(1)(i)(A).",
    )
    oxygen_percent = NumberField(
        "outlet oxygen, % dry", null=True, blank=True, validators=[MaxValueValidator(20.8)]
    )
    inlet_halogens = NumberField(
        "inlet halogens, mg/dscm", null=True, blank=True, help_text="All hydrogen halides and halogens."
    )
    outlet_halogens = NumberField("outlet halogens, mg/dscm", null=True, blank=True)

    class Meta(BaseRun.Meta):
        verbose_name = "test run"
        ordering = ["test_id", "pk"]

    @cached_property
    def batch_size(self) -> float:
        """Of the batch that was tested, relative to one in its recipe's own vessel."""
        day = self.test.starts_on
        if not (self.episode and self.vessel_id):
            return 1.0
        member = self.episode.recipe.like_vessel(self.vessel_id, day)
        return for_editing(member, day).size(for_editing(self.episode.recipe, day)) if member else 1.0

    def likely(self, relation: str) -> models.Q:
        if relation == "vessel":
            like = RecipeEquipment.objects.filter(role=RecipeEquipment.Role.VESSEL)
            return models.Q(pk__in=like.values("equipment"), process_unit__source=self.test.device.source_id)
        routed = Episode.objects.filter(routings__device=self.test.device_id, routings__retired_at=None)
        vents = self.test.device.vent_routings.filter(retired_at=None)
        operations = list(vents.values_list("vent__unit_operation", flat=True))
        in_like_vessels = models.Q(
            recipe__equipment__equipment__in=operations,
            recipe__equipment__role=RecipeEquipment.Role.VESSEL,
            vent__unit_operation=models.F("recipe__unit_operation"),
        )
        with_their_vents = Episode.objects.filter(models.Q(vent__in=vents.values("vent")) | in_like_vessels)
        routed |= with_their_vents.exclude(type=Episode.Type.NO_VENTING)
        return models.Q(pk__in=routed) | models.Q(pk=self.episode_id) if relation == "episode" else models.Q()

    def clean(self) -> None:
        if self.test.type == PerformanceTest.Type.FLARE:
            raise ValidationError({"test": "A flare demonstration has no runs."})
        self.type = self.type or self.test.type
        if self.type != self.test.type:
            raise ValidationError({"type": "This is not the test's type."})
        if self.type == PerformanceTest.Type.BATCH and not self.episode:
            raise ValidationError({"episode": "Choose the episode that was tested."})
        if self.episode and self.episode.vent.source != self.test.device.source:
            raise ValidationError({"episode": f"This is not an episode of {self.test.device.source}."})
        if self.vessel and not (
            self.episode and self.episode.recipe.like_vessel(self.vessel.pk, self.test.starts_on)
        ):
            raise ValidationError({"vessel": "This is not a like vessel of the episode's recipe."})
        if self.type == PerformanceTest.Type.HALOGEN and self.outlet_halogens is None:
            raise ValidationError({"outlet_halogens": "This is required."})


class Side(models.TextChoices):
    INLET = "inlet"
    OUTLET = "outlet"


class RunFlow(Part):
    run = models.ForeignKey(Run, models.PROTECT, related_name="flows")
    side = models.CharField(max_length=6, choices=Side)
    flow = QuantityField(units.STANDARD_FLOW)
    point = models.PositiveSmallIntegerField(null=True, blank=True, validators=POINT)

    class Meta(Part.Meta):
        verbose_name = "flow"

    def __str__(self) -> str:
        return f"Flow at the {self.side}"


class RunSample(Part):
    run = models.ForeignKey(Run, models.PROTECT, related_name="samples")
    side = models.CharField(max_length=6, choices=Side)
    chemical = models.ForeignKey(Chemical, models.PROTECT, related_name="+")
    concentration = QuantityField(units.CONCENTRATION, least="zero", validators=PPMV)
    point = models.PositiveSmallIntegerField(null=True, blank=True, validators=POINT)

    class Meta(Part.Meta):
        verbose_name = "sample"

    def __str__(self) -> str:
        return f"{self.chemical} at the {self.side}"


class RunValue(ParameterValue):
    run = models.ForeignKey(Run, models.PROTECT, related_name="readings")

    def clean(self) -> None:
        if self.parameter.device_id != self.run.test.device_id:
            raise ValidationError({"parameter": f"This is not a parameter of {self.run.test.device}."})
