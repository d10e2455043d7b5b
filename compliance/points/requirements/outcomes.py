"""What the records show of one Group 1 point's control on a day."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from calculations.figures import compare, written
from compliance.control import gas_sources
from compliance.control.equipment import Efficiency, Equipment
from compliance.control.models import ControlDevice, PerformanceTest
from compliance.points.groups import Group
from compliance.points.models import ComplianceOption, VesselOrStream
from compliance.records.models import Record
from compliance.requirements.model import Remedy, State, met_if


class Outcome(NamedTuple):
    state: State
    detail: str
    remedy: Remedy | None = None
    evidence: tuple[Record, ...] = ()


def _is_of_a_vent(feed: gas_sources.GasSource) -> bool:
    of_a_vessel = isinstance(feed, gas_sources.Stream) and feed.of_a_vessel
    return not (of_a_vessel or isinstance(feed.point.record, VesselOrStream))


@dataclass(frozen=True)
class Controlled:
    option: ComplianceOption
    group: Group
    equipment: Equipment
    day: date

    def lacks(self, detail: str, needed: str) -> Outcome:
        return Outcome(
            State.UNDETERMINED, detail, Remedy.edit(f"{needed} for {self.option.point}", self.option)
        )

    @property
    def evaluated_percent(self) -> float | None:
        return self.option.reduction if (self.option.evaluated_on or date.max) <= self.day else None

    def by_its_device(self, required: float, *, has_alternatives: bool = False) -> Outcome:
        """A flare's demonstration, a test made for other gas, §63.1314(a)(7), or a design evaluation.

        With `has_alternatives`, the rule has other ways than the percentage, so a low one shows no failure.
        """
        device = self.option.device
        assert device
        if not device.may_comply_on(self.day):
            detail = f"{device} is out of service on these days, or is recorded as not used to comply."
            return self.lacks(detail, "Correct the control device")
        if device.type == ControlDevice.Type.FLARE:
            return self._by_a_flare(device)
        efficiency, evaluated = self._efficiency(device), self.evaluated_percent
        needs = f"It needs {required:g}%."
        if efficiency:
            shown = (
                f"{device} gives {written(efficiency.percent, [required, 100])}%. {efficiency.basis}. {needs}"
            )
            if compare(efficiency.percent, required) >= 0:
                return Outcome(
                    State.MET, shown, evidence=(efficiency.test.test if efficiency.test else device,)
                )
            if efficiency.test or evaluated is None:
                remedy = Remedy.add(f"Enter a new test of {device}", PerformanceTest, device=device)
                return Outcome(State.UNDETERMINED, f"{shown} That figure is for other gas.", remedy)
        if evaluated is None:
            return self.lacks(
                f"No test or design evaluation of {device} counts.", "Enter the evaluated reduction"
            )
        shown = f"{device} gives {written(evaluated, [required, 100])}% by a design evaluation. {needs}"
        complies = compare(evaluated, required) >= 0
        if has_alternatives and not complies:
            return self.lacks(
                f"{shown} No record shows one of the rule's alternatives.", "Enter a new evaluation"
            )
        return Outcome(met_if(complies), shown)

    def _efficiency(self, device: ControlDevice) -> Efficiency | None:
        """Subpart G has no exemption for an earlier test. §63.1314(a)(7) lends a vent's to a vessel."""
        equipment, day = self.equipment, self.day
        by_an_earlier_test = device.exemption == device.Exemption.PRIOR_TEST and not device.boiler_exemption
        lent = self.option.point.is_a_vessel and any(map(_is_of_a_vent, equipment.feeds_on(device, day)))
        if by_an_earlier_test and not (lent or equipment.test_for(device, day)):
            return None
        return equipment.efficiency(device, day)

    def _by_a_flare(self, flare: ControlDevice) -> Outcome:
        if not (tested := self.equipment.test_for(flare, self.day)):
            label = f"Enter a compliance demonstration of {flare}"
            remedy = Remedy.add(label, PerformanceTest, device=flare, type="flare")
            return Outcome(State.UNDETERMINED, f"No demonstration of the flare {flare} counts.", remedy)
        complies = tested.result.outputs["complies"]
        detail = f"The flare {flare} {'passed' if complies else 'failed'} “{tested.test}”, §63.1333(e)."
        return Outcome(met_if(complies), detail, evidence=(tested.test,))
