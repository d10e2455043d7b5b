import math
from collections.abc import Iterator
from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from calculations.figures import compare, written
from calculations.permits.amounts import HOURLY, PERMITTED_MASS, YEARLY
from calculations.units import VOLUME
from calculations.years import Span, common
from compliance.emissions.fields import PointsField, PollutantField, clean_points, clean_pollutant
from compliance.emissions.lines import calendar_year, month_of, rolling
from compliance.permits.models.permits import Condition, Permit
from compliance.plant.models import Site
from compliance.records.current import current
from compliance.records.dates.spans import own_values
from compliance.records.models import DatedRecord, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField


class Basis(models.TextChoices):
    ROLLING = "rolling_12_months", "rolling 12 months"
    YEAR = "calendar_year", "calendar year"
    MONTH = "month", "month"
    WORST_HOUR = "worst_hour", "worst hour"
    BATCH_AVERAGE = "batch_average", "hourly batch average"
    BATCH = "batch", "per batch"


class Throughput(models.TextChoices):
    BATCHES = "batches", "batches"
    PRODUCT = "product_kg", "product made"
    MATERIAL = "material_kg", "material charged"
    HAP = "hap_kg", "HAP charged"
    HOURS = "hours", "operating hours"
    VOLUME = "throughput", "volume throughput"
    MASS = "mass_throughput", "mass throughput"


OF_A_BATCH: dict[str, str] = {
    Throughput.BATCHES: "batches",
    Throughput.PRODUCT: "product_yield",
    Throughput.MATERIAL: "material_charged",
    Throughput.HAP: "hap_charged",
}
"""Those that the batch log gives, each with its field there. The others come from a point's months."""
AMOUNTS: dict[str, str] = {
    Throughput.BATCHES: "batches",
    Throughput.HOURS: "hours",
    Throughput.VOLUME: "volume",
}
"""The field that holds a limit which is no mass."""
SINGULAR = {"tons": "ton", "tonnes": "tonne", "batches": "batch", "hours": "hour"}
EACH_HAP = "each HAP"
EACH_HAP_SPELLINGS = {
    f"{words} hap" for words in ("each", "any", "single", "individual", "any single", "any one")
}
ANNUAL = (Basis.ROLLING, Basis.YEAR)
TOTALS = (*ANNUAL, Basis.MONTH)
RATES = (Basis.WORST_HOUR, Basis.BATCH_AVERAGE)


class PermitLimit(DatedRecord):
    """The most that some points may emit or process."""

    belongs_to = "site"
    leaves_service = True
    undated = ("permit", "counted_from", "notes")

    site = models.ForeignKey(Site, models.PROTECT, related_name="permit_limits")
    permit = models.ForeignKey(
        Permit,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="limits",
        help_text="The limit holds while this is in force. With none, it counts under each of the site's.",
    )
    condition = models.CharField(max_length=50, help_text="Its number in the permit, such as 4.1.")
    points = PointsField(
        blank=True, help_text="Their tags, such as V-201; V-301. Leave this empty for the whole site."
    )
    stack = models.ForeignKey(
        "emissions.Stack",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="release point",
        help_text="To count only what leaves by one stack.",
    )
    pollutant = PollutantField(blank=True, help_text="HAP, VOC, the name of one chemical, or “each HAP”.")
    throughput = models.CharField(
        max_length=20,
        choices=Throughput,
        blank=True,
        help_text="In place of a pollutant. Batches and their masses come from the batch log, and the "
        "rest from each point's monthly operation.",
    )
    basis = models.CharField(max_length=20, choices=Basis)
    limit = QuantityField(
        PERMITTED_MASS,
        least="zero",
        null=True,
        blank=True,
        help_text="The mass allowed in one period, hour or batch.",
    )
    batches = models.PositiveIntegerField(
        "limit in batches", null=True, blank=True, help_text="Only for a limit on the number of batches."
    )
    hours = NumberField(
        "limit in hours", null=True, blank=True, help_text="Only for a limit on operating hours."
    )
    volume = QuantityField(
        VOLUME,
        "limit by volume",
        least="zero",
        null=True,
        blank=True,
        help_text="Only for a limit on volume throughput.",
    )
    cycle_hours = NumberField(
        "hours in a batch cycle",
        least="positive",
        null=True,
        blank=True,
        help_text="Only if the permit fixes them. Otherwise they run from the first episode to the last.",
    )
    counted_from = models.DateField(
        null=True,
        blank=True,
        help_text="The first month that the permit counts, which may be before the limit took effect. "
        "Without it, no exceedance is shown that rests on earlier months.",
    )
    notes = models.TextField(blank=True, max_length=2000)

    class Meta(Record.Meta):
        ordering = ["condition"]
        constraints = [
            natural_key("site", "stack", "points", "pollutant", "throughput", "basis", "condition")
        ]

    def __str__(self) -> str:
        return f"{self.citation}, {self.counts} at {self.where}"

    def likely(self, relation: str) -> models.Q:
        return models.Q(site=self.site_id) if relation in ("permit", "stack") else models.Q()

    def clean(self) -> None:
        for name in ("permit", "stack"):
            if (record := getattr(self, name)) and record.site_id != self.site_id:
                raise ValidationError({name: f"This does not belong to {self.site}."})
        if bool(self.pollutant) == bool(self.throughput):
            raise ValidationError({"pollutant": "Give a pollutant or a throughput, and not both."})
        self.points = clean_points(self.site, self.points)
        is_on_each_hap = self.pollutant.casefold() in EACH_HAP_SPELLINGS
        self.pollutant = EACH_HAP if is_on_each_hap else clean_pollutant(self.pollutant)
        self.require([self._field], "This is required.")
        for other in {"limit", *AMOUNTS.values()} - {self._field}:
            if getattr(self, other) is not None:
                raise ValidationError({other: f"Leave this empty for a limit on {self.counts}."})
        if self.throughput and self.throughput not in OF_A_BATCH:
            self.require(["points"], f"Name the points whose {self.counts} count.")
        if self.throughput and self.stack:
            raise ValidationError({"stack": "A throughput is counted at emission points, not at a stack."})
        is_charged = self.throughput in OF_A_BATCH and not self.is_a_count
        if (self.throughput or is_on_each_hap) and not (
            self.is_a_total or (is_charged and self.basis == Basis.BATCH)
        ):
            raise ValidationError({"basis": f"A limit on {self.counts} cannot have this basis."})
        for spellings, bases in ((YEARLY, ANNUAL), (HOURLY, RATES)):
            if self._spelling in spellings and self.basis not in bases:
                message = f"A limit in {self._spelling} cannot have the basis “{self.get_basis_display()}”."
                raise ValidationError({"limit": message})
        if self.counted_from and self.counted_from.day != 1:
            raise ValidationError({"counted_from": "Give the first day of a month."})

    @property
    def citation(self) -> str:
        return f"Condition {self.condition}"

    @property
    def counts(self) -> str:
        return self.pollutant or self.get_throughput_display()

    @property
    def where(self) -> str:
        if self.stack:
            return f"{self.stack}, from {self.points}" if self.points else str(self.stack)
        return self.points or "the whole site"

    @property
    def is_a_count(self) -> bool:
        return self.throughput == Throughput.BATCHES

    @property
    def is_a_total(self) -> bool:
        return self.basis in TOTALS

    @property
    def allowed(self) -> float:
        """In kg, m³, hours or batches."""
        return float(getattr(self, self._field) or 0)

    @property
    def is_on_each_hap(self) -> bool:
        return self.pollutant == EACH_HAP

    @property
    def _field(self) -> str:
        return AMOUNTS.get(self.throughput, "limit")

    @property
    def _spelling(self) -> str:
        if self._field not in ("limit", "volume"):
            return self._field
        return (self.entered(self._field) or " ").split(" ", 1)[1]

    @property
    def _plain_unit(self) -> str:
        return (YEARLY | HOURLY).get(self._spelling, self._spelling)

    @property
    def unit(self) -> str:
        """The permit's own, in which everything that is compared with the limit is shown."""
        if self.basis in RATES:
            return "kg/h" if self._plain_unit == "kg" else f"{self._plain_unit}/hr"
        return f"{self._plain_unit}s" if self._plain_unit.startswith("ton") else self._plain_unit

    def in_its_unit(self, value: float) -> float:
        dimension = {"limit": PERMITTED_MASS, "volume": VOLUME}.get(self._field)
        return dimension.from_base(value, self._plain_unit) if dimension else value

    def amount(self, value: float) -> str:
        """With enough figures to show which side of the limit it is on."""
        number = written(self.in_its_unit(value), [self.in_its_unit(self.allowed)])
        return f"{number} {SINGULAR.get(self.unit, self.unit) if number == '1' else self.unit}"

    def allows(self, least: float, most: float) -> bool | None:
        """Of a figure that is known to lie between two. None if that does not tell."""
        if compare(least, self.allowed) > 0:
            return False
        return True if compare(most, self.allowed) <= 0 else None

    def range_in_words(self, least: float, most: float) -> str:
        if compare(most, least) <= 0:
            return self.amount(least)
        if math.isinf(most):
            return f"at least {self.amount(least)}" if least else "not known"
        return f"between {self.amount(least).removesuffix(f' {self.unit}')} and {self.amount(most)}"

    def headroom_in_words(self, least: float, most: float) -> str:
        within = self.allows(least, most)
        known = most if within else least
        room = 0 if compare(known, self.allowed) == 0 else self.allowed - known
        bound = "" if compare(most, least) <= 0 else "at most " if within is None else "at least "
        size = written(abs(self.in_its_unit(room)), digits=3)
        return f"{bound}{size} {self.unit} {'over' if room < 0 else 'left'}"

    @property
    def wording(self) -> str:
        joint = " " if self.basis == Basis.BATCH else " a " if self.basis in TOTALS[1:] else ", "
        return f"{self.amount(self.allowed)}{joint}{self.get_basis_display()}"

    def period(self, month: date) -> Span:
        """The whole months whose total is judged at the end of one."""
        if self.basis == Basis.MONTH:
            return month_of(month)
        start = (rolling(month) if self.basis == Basis.ROLLING else calendar_year(month.year)).start
        return Span(max(start, self.counted_from or start), month_of(month).end)

    def in_force(self) -> Iterator[tuple[Span, "PermitLimit"]]:
        """Each span in which it holds, with its values then. It ends with its permit and its condition."""
        held = Span(self.counted_from or date.min, date.max)
        if self.permit:
            own = [term for term in current(Condition, permit=self.permit) if self.is_under(term)]
            held = common(held, own[0].span if own else self.permit.span)
        for span, limit in own_values(self):
            if (days := common(span, held)).length > 0:
                yield days, limit

    def is_under(self, condition: Condition) -> bool:
        same_number = self.condition.casefold() == condition.name.casefold()
        return same_number and self.permit_id in (None, condition.permit_id)
