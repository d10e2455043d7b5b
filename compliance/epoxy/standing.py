"""Where a source stands on a day: each requirement then in force, by the demonstration then in force."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

from calculations.epoxy import dioxins, standards
from calculations.epoxy.standards import DE_MINIMIS_LB_PER_YEAR, Option
from calculations.figures import written
from calculations.trace import Finding, Severity
from compliance.epoxy import particulars
from compliance.epoxy.models import Demonstration, ResinPoint


class State(StrEnum):
    MET = "Met"
    STATED = "Program on record"
    EXEMPT = "Exempt from the test"
    OPEN = "Not shown"
    NOT_MET = "Not met"

    @property
    def tone(self) -> str:
        return {State.OPEN: "warning", State.NOT_MET: "error", State.MET: "good"}.get(self, "calm")


STATES = {True: State.MET, False: State.NOT_MET, None: State.OPEN}


class Requirement(NamedTuple):
    key: str
    name: str
    citation: str
    state: State
    required: bool
    """Whether the source must meet it that day. Otherwise it is another option, or is yet to apply."""
    result: str = ""
    margin: str = ""
    amended: bool = False
    """Whether the 2024 amendments bring it."""
    point_id: int | None = None


class PointRow(NamedTuple):
    stated: particulars.Point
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
class Standing:
    demonstration: Demonstration
    on: date

    def __post_init__(self) -> None:
        self.stated = self.demonstration.stated
        self.amended = self.on >= self.stated.amended_on
        self.open_to_it = standards.OPTIONS[self.stated.resin, self.stated.age]

    @cached_property
    def points(self) -> list[PointRow]:
        """The largest first."""
        rows = (PointRow(each, self.demonstration.figures[each.id]) for each in self.stated.points)
        return sorted(rows, key=lambda row: -(row.figures["lb_per_year"] or 0))

    @cached_property
    def _required(self) -> list[Option]:
        return standards.options_required(self.stated.resin, self.stated.option, amended=self.amended)

    @property
    def limits_emissions(self) -> bool:
        """False for a wet strength source under subpart H alone, which need show and monitor nothing."""
        return self._required != [Option.SUBPART_H]

    @cached_property
    def requirements(self) -> list[Requirement]:
        return [*self._limits(), self._subpart_h(), *self._dioxins(), self._heat_exchange()]

    @property
    def in_force(self) -> list[Requirement]:
        return [each for each in self.requirements if each.required]

    @property
    def coming(self) -> list[Requirement]:
        return [each for each in self.requirements if each.amended and not each.required]

    @property
    def state(self) -> State:
        states = {each.state for each in self.in_force}
        if self.stated.option not in self.open_to_it:
            states.add(State.OPEN)
        return next((each for each in (State.NOT_MET, State.OPEN) if each in states), State.MET)

    def _limits(self) -> Iterator[Requirement]:
        for each in self.demonstration.outputs["options"]:
            option, known, unit = Option(each["option"]), each["value"] is not None, each["unit"]
            thresholds = [each["limit"], *([100] if unit == "%" else [])]
            yield Requirement(
                option,
                standards.option_name(option, self.stated.resin, self.stated.age),
                each["citation"],
                STATES[each["complies"]],
                option in self._required,
                _with_unit(written(each["value"], thresholds), unit) if known else "",
                _margin(each["margin"], unit) if known else "",
                amended=self.stated.resin == "wsr" and self.stated.option is Option.SUBPART_H,
            )

    def _subpart_h(self) -> Requirement:
        option, stated = Option.SUBPART_H, self.stated
        return Requirement(
            option,
            standards.option_name(option, stated.resin, stated.age),
            self.open_to_it.get(option, "§63.523(c)"),
            State.STATED if stated.subpart_h_program else State.OPEN,
            option in self._required,
            amended=stated.resin == "wsr" and stated.option is not option,
        )

    def _dioxins(self) -> Iterator[Requirement]:
        limit = dioxins.LIMIT_NG_PER_DSCM
        for point, figures in self.points:
            if not point.chlorinated:
                continue
            test = figures["dioxins"] or {"complies": None}
            tested = test["complies"] is not None
            yield Requirement(
                "dioxins",
                f"Dioxins and furans at {point.name}: {limit} ng/dscm TEQ at 3% oxygen",
                standards.amending_paragraph(self.stated.resin, self.stated.age),
                State.EXEMPT if point.dioxin_exemption and not tested else STATES[test["complies"]],
                self.amended,
                f"{written(test['teq_ng_per_dscm'], [limit])} {dioxins.UNIT}" if tested else "",
                _margin(test["margin_ng_per_dscm"], dioxins.UNIT) if tested else "",
                amended=True,
                point_id=point.id,
            )

    def _heat_exchange(self) -> Requirement:
        return Requirement(
            "heat_exchange",
            "Heat exchange systems monitored under §63.104",
            "§63.523(d)" if self.stated.resin == "blr" else "§63.524(c)",
            State.STATED if self.stated.heat_exchange_program else State.OPEN,
            self.amended,
            amended=True,
        )

    def findings(self) -> Iterator[Finding]:
        if self.stated.option not in self.open_to_it:
            message = "The option chosen is not open to such a source. Choose another."
            yield Finding("option", Severity.ERROR, message, "§63.523")
        for each in self.in_force:
            if each.state is State.NOT_MET:
                yield Finding(
                    "not_met", Severity.ERROR, f"Not met: {each.name}. It is {each.result}.", each.citation
                )
            elif each.state is State.OPEN and (why := self._why_open(each)):
                yield Finding("not_shown", Severity.ERROR, f"Not shown: {each.name}. {why}", each.citation)
        if not self.limits_emissions:
            return
        yield from self.demonstration.found
        for point, figures in self.points:
            if point.is_vent and point.device_id is None and figures["de_minimis"] is False:
                message = "It is not de minimis, and has no device or outlet concentration monitor."
                paragraph = "(a)(4)" if self.stated.resin == "blr" else "(b)(4)"
                yield Finding("unmonitored", Severity.ERROR, message, f"§63.526{paragraph}", point.name)

    def _why_open(self, requirement: Requirement) -> str:
        """Empty where the demonstration's own findings say why."""
        if requirement.key == "dioxins":
            return "No test that counts is on record."
        if requirement.key in (Option.SUBPART_H, "heat_exchange"):
            return "The compliance basis describes no program."
        if not self.demonstration.outputs["complete"]:
            return ""
        unsampled = [
            each.name for each, figures in self.points if figures["uncontrolled_lb_per_year"] is None
        ]
        return f"The inlet was not sampled at {', '.join(unsampled)}." if unsampled else "Nothing is emitted."

    @property
    def rate(self) -> str:
        """The whole source's lb per million lb, which a new liquid resin source has no limit for."""
        if not self.demonstration.outputs["complete"]:
            return amount(None)
        total = sum(each.figures["lb_per_million_lb"] for each in self.points)
        return amount(total, *standards.LB_PER_MILLION_LB.values())

    @property
    def has_wastewater(self) -> bool:
        return any(each.type == ResinPoint.Type.WASTEWATER for each in self.stated.points)

    def retests(self) -> Iterator[tuple[particulars.Point, particulars.Tested, date]]:
        for point in self.stated.points:
            for test in point.tests:
                yield point, test, standards.retest_due(test.completed_on, amended_on=self.stated.amended_on)
