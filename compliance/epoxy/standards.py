"""A demonstration's figures beside the standards that are in force on a day. The verdicts are elsewhere."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from calculations.epoxy import dioxins, standards
from calculations.epoxy.standards import DE_MINIMIS_LB_PER_YEAR, Option
from calculations.figures import written
from calculations.trace import Finding
from compliance.epoxy.models import Demonstration, ResinPoint, StackTest
from compliance.epoxy.source_snapshot import PointSnapshot, TestSnapshot

EMISSION_LIMIT, SUBPART_H, DIOXINS, HEAT_EXCHANGE = "emission_limit", "subpart_h", "dioxins", "heat_exchange"
"""The keys of the requirements that judge the standards."""


class Standard(NamedTuple):
    key: str
    name: str
    citation: str
    required: bool
    """Whether the source must meet it that day. Otherwise it is another option, or is yet to apply."""
    complies: bool | None = None
    """What its figure comes to, whatever doubt the other records cast on that. None without a figure."""
    result: str = ""
    margin: str = ""
    amended: bool = False
    """Whether the 2024 amendments bring it."""
    point_id: int | None = None

    @property
    def requirement_key(self) -> str:
        return self.key if self.key in (SUBPART_H, DIOXINS, HEAT_EXCHANGE) else EMISSION_LIMIT

    @property
    def is_judged(self) -> bool:
        """False for an option that the source has not chosen."""
        return self.required or self.amended


class PointRow(NamedTuple):
    point: PointSnapshot
    figures: dict[str, Any]

    @property
    def lb_per_year(self) -> str:
        return amount(self.figures["lb_per_year"], DE_MINIMIS_LB_PER_YEAR)

    @property
    def status(self) -> str:
        if self.figures["lb_per_year"] is None:
            return "Incomplete"
        return "De minimis" if self.figures["de_minimis"] else "Counted"


def amount(value: float | None, *thresholds: float) -> str:
    return "–" if value is None else written(value, thresholds)


def _with_unit(text: str, unit: str) -> str:
    return f"{text}%" if unit == "%" else f"{text} {unit}"


def _margin(margin: float, unit: str) -> str:
    size = f"{written(abs(margin))} {'percentage points' if unit == '%' else unit}"
    return "None" if not margin else f"{size} to spare" if margin > 0 else f"Misses by {size}"


@dataclass
class Standards:
    demonstration: Demonstration
    on: date

    def __post_init__(self) -> None:
        self.snapshot = self.demonstration.snapshot
        self.amended = self.on >= self.snapshot.amended_on
        self.open_to_it = standards.OPTIONS[self.snapshot.resin, self.snapshot.age]

    @cached_property
    def points(self) -> list[PointRow]:
        """The emission points, the largest emitter first."""
        rows = (PointRow(point, self.demonstration.figures[point.id]) for point in self.snapshot.points)
        return sorted(rows, key=lambda row: -(row.figures["lb_per_year"] or 0))

    def row_of(self, point_id: int) -> PointRow | None:
        return next((row for row in self.points if row.point.id == point_id), None)

    @cached_property
    def _required(self) -> list[Option]:
        return standards.options_required(self.snapshot.resin, self.snapshot.option, amended=self.amended)

    @property
    def limits_emissions(self) -> bool:
        """False for a wet strength source under subpart H alone, which need show and monitor nothing."""
        return self._required != [Option.SUBPART_H]

    @cached_property
    def listed(self) -> list[Standard]:
        return [*self._limits(), self._subpart_h(), *self._dioxins(), self._heat_exchange()]

    @property
    def in_force(self) -> list[Standard]:
        return [standard for standard in self.listed if standard.required]

    @property
    def coming(self) -> list[Standard]:
        return [standard for standard in self.listed if standard.amended and not standard.required]

    @property
    def limit(self) -> Standard | None:
        """The emission limit in force."""
        return next(
            (standard for standard in self.in_force if standard.requirement_key == EMISSION_LIMIT), None
        )

    def _limits(self) -> Iterator[Standard]:
        for judged in self.demonstration.outputs["options"]:
            option, known, unit = Option(judged["option"]), judged["value"] is not None, judged["unit"]
            thresholds = [judged["limit"], *([100] if unit == "%" else [])]
            yield Standard(
                option.value,
                standards.option_name(option, self.snapshot.resin, self.snapshot.age),
                judged["citation"],
                option in self._required,
                judged["complies"],
                _with_unit(written(judged["value"], thresholds), unit) if known else "",
                _margin(judged["margin"], unit) if known else "",
                amended=self.snapshot.resin == "wsr" and self.snapshot.option is Option.SUBPART_H,
            )

    def _subpart_h(self) -> Standard:
        option, snapshot = Option.SUBPART_H, self.snapshot
        return Standard(
            SUBPART_H,
            "A subpart H program for equipment leaks is on record",
            self.open_to_it.get(option, "§63.523(c)"),
            option in self._required,
            amended=snapshot.resin == "wsr" and snapshot.option is not option,
        )

    def _dioxins(self) -> Iterator[Standard]:
        limit = dioxins.LIMIT_NG_PER_DSCM
        for point, figures in self.points:
            if not point.chlorinated:
                continue
            test = figures["dioxins"] or {"complies": None}
            tested = test["complies"] is not None
            yield Standard(
                DIOXINS,
                f"Dioxins and furans at {point.name}: {limit} ng/dscm TEQ at 3% oxygen",
                standards.amending_paragraph(self.snapshot.resin, self.snapshot.age),
                self.amended,
                test["complies"],
                f"{written(test['teq_ng_per_dscm'], [limit])} {dioxins.UNIT}" if tested else "",
                _margin(test["margin_ng_per_dscm"], dioxins.UNIT) if tested else "",
                amended=True,
                point_id=point.id,
            )

    def _heat_exchange(self) -> Standard:
        return Standard(
            HEAT_EXCHANGE,
            "A §63.104 program for heat exchange systems is on record",
            "§63.523(d)" if self.snapshot.resin == "blr" else "§63.524(c)",
            self.amended,
            amended=True,
        )

    def findings_at(self, point: PointSnapshot) -> list[Finding]:
        """A point's findings. One about an episode is placed at “vent, recipe, episode”."""
        return [
            finding
            for finding in self.demonstration.found
            if finding.place == point.name or (point.venting and finding.place.startswith(f"{point.name}, "))
        ]

    @cached_property
    def points_by_key(self) -> dict[int, PointSnapshot]:
        return {point.id: point for point in self.snapshot.points}

    @property
    def rate(self) -> str:
        """The whole source's lb per million lb, which a new liquid resin source has no limit for."""
        if not self.demonstration.outputs["complete"]:
            return amount(None)
        total = sum(row.figures["lb_per_million_lb"] for row in self.points)
        return amount(total, *standards.LB_PER_MILLION_LB.values())

    @property
    def has_wastewater(self) -> bool:
        return any(point.type == ResinPoint.Type.WASTEWATER for point in self.snapshot.points)

    def retests(self) -> Iterator[tuple[PointSnapshot, TestSnapshot, date]]:
        """A vent with no dioxin limit, or with the exemption of §63.525(m)(7), repeats no dioxin test."""
        for point in self.snapshot.points:
            for test in point.tests:
                if test.type == StackTest.Type.DIOXINS and (point.dioxin_exemption or not point.chlorinated):
                    continue
                yield (
                    point,
                    test,
                    standards.retest_due(test.completed_on, amended_on=self.snapshot.amended_on),
                )
