"""How much of each chemical a control device removes while it works as it should.

The purpose of a device or a routing makes no difference here: what it removes is not emitted.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property
from itertools import takewhile
from typing import NamedTuple

from calculations import catalog, units
from calculations.figures import written
from calculations.inputs import Refusal, without_blanks
from calculations.mixtures import ORGANICS, Role
from calculations.trace import Figure, Step
from calculations.years import edges
from compliance.batch_vents.models import Episode
from compliance.control.equipment import Equipment
from compliance.control.models import ControlDevice, Parameter
from compliance.emissions.lines import Mass
from compliance.emissions.models import CondenserExit, StatedEfficiency
from compliance.emissions.models.control import CONDENSER
from compliance.emissions.pollutants import Substance, chemicals
from compliance.plant.models import Site, Source
from compliance.production.balances import EpisodeEmissions
from compliance.records import display

CITATION = "Control efficiency"
BURNABLE = (*ORGANICS, Role.METHANE_ETHANE)


class Credit(NamedTuple):
    percent: float | None
    """Of the organics. None if nothing on record gives it."""
    basis: str


class Lapse(NamedTuple):
    """A time in which a device does not earn its usual credit."""

    percent: float = 0
    """What it is documented to have removed all the same."""
    is_shown: bool = True
    """False if the records only fail to show that it worked."""
    is_diverted: bool = False
    """Whether the gas went to the atmosphere instead, and so passed neither it nor any device after it."""


Lapses = tuple[Lapse | None, ...]
"""One for each of some devices in series. None while that one earns its credit."""


def last_passed(devices: Sequence[ControlDevice], lapses: Lapses) -> ControlDevice | None:
    """The device by whose stack the gas leaves. None if it is diverted from the first."""
    passed = takewhile(lambda pair: not (pair[1] and pair[1].is_diverted), zip(devices, lapses, strict=True))
    return [None, *(device for device, _ in passed)][-1]


def by_way_out(
    devices: Sequence[ControlDevice], exposure: Mapping[Lapses, float]
) -> dict[ControlDevice | None, dict[Lapses, float]]:
    """An exposure's states, by the last device that the gas passed in each."""
    ways = defaultdict[ControlDevice | None, dict[Lapses, float]](dict)
    for lapses, times in exposure.items():
        ways[last_passed(devices, lapses)][lapses] = times
    return ways


@dataclass
class Passage:
    """Some gas, and the share of each of its substances that passes each device on its way."""

    gas: Mapping[Substance, float]
    devices: list[ControlDevice] = field(default_factory=list)
    passing: list[dict[Substance, float | None]] = field(default_factory=list)
    """None where the device's efficiency is not on record."""
    sentences: list[str] = field(default_factory=list)
    traces: list[Step] = field(default_factory=list)

    @property
    def how(self) -> str:
        return " ".join(self.sentences) or "It has no control device."

    def masses(self, exposure: Mapping[Lapses, float] | None = None) -> Iterator[Mass]:
        """`exposure` says how many times the gas passed in each state of the devices. By default, once."""
        exposure = exposure or {(None,) * len(self.devices): 1.0}
        for substance, kg in self.gas.items():
            emitted = least = 0.0
            for lapses, times in exposure.items():
                most, fewest = self._shares(substance, lapses)
                emitted, least = emitted + times * most, least + times * fewest
            yield Mass(substance, kg * sum(exposure.values()), kg * emitted, kg * (emitted - least))

    def _shares(self, substance: Substance, lapses: Lapses) -> tuple[float, float]:
        """What is emitted with only the credit that the records show, and with all that they leave open."""
        most = fewest = 1.0
        diversion = None
        for passing, own in zip(self.passing, lapses, strict=True):
            lapse = diversion or own
            diversion = lapse if lapse and lapse.is_diverted else None
            usual, floor = passing[substance], 1 - lapse.percent / 100 if lapse else 0
            most *= max(1 if usual is None else usual, floor)
            fewest *= max(usual or 0, floor if lapse and lapse.is_shown else 0)
        return most, fewest


class Credits:
    """Of a site's devices on any day, reading each record once."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.equipment = cache(self._equipment)

    @staticmethod
    def _equipment(source: Source) -> Equipment:
        return Equipment(source)

    @cached_property
    def _records(self) -> dict[int, list[StatedEfficiency | CondenserExit]]:
        """By device, the latest to start first. It takes the place of any earlier one that has not ended."""
        found = defaultdict[int, list[StatedEfficiency | CondenserExit]](list)
        for model in (StatedEfficiency, CondenserExit):
            for record in model.objects.filter(device__source__site=self.site).order_by("-first_day"):
                found[record.device_id].append(record)
        return found

    @cached_property
    def _inorganics(self) -> set[int]:
        return {chemical.pk for chemical in chemicals() if chemical.role not in BURNABLE}

    def turning_days(self, devices: Iterable[ControlDevice]) -> set[date]:
        """Those on which the credit of any of some devices can differ from the day before's."""
        days = set[date]()
        for device in devices:
            days |= edges([device.days, *(record.days for record in self._records[device.pk])])
            days |= self.equipment(device.source).turning_days
            days.update(device.test_rule.limits.change_days if device.test_rule else ())
        return days

    def credit(
        self, device: ControlDevice, day: date, stated: Credit | None = None, episode: Episode | None = None
    ) -> Credit:
        """For organics. A test overrules a higher figure that is only stated, here or on the point."""
        if not device.serves_on(day):
            return Credit(0, "It was not in service")
        found = [own] if (own := self._stated(device, day, "") or stated) else []
        tested = self.equipment(device.source).efficiency(device, day, episode)
        if tested and device.type != ControlDevice.Type.HALOGEN_SCRUBBER and (tested.test or not found):
            found.append(Credit(tested.percent, tested.basis))
        known = (credit for credit in found if credit.percent is not None)
        unknown = Credit(None, "No test or stated efficiency is on record")
        return min(known, key=lambda credit: credit.percent or 0, default=unknown)

    def _stated(self, device: ControlDevice, day: date, chemical: str) -> Credit | None:
        for record in self._records[device.pk]:
            if (
                isinstance(record, StatedEfficiency)
                and record.pollutant == chemical
                and record.serves_on(day)
            ):
                return Credit(record.percent, f"Stated: {record.basis}")
        return None

    def through(
        self,
        devices: Sequence[ControlDevice],
        gas: Mapping[Substance, float],
        day: date,
        *,
        stated: Credit | None = None,
        measured: Mapping[Substance, float] | None = None,
        episode: Episode | None = None,
        vented: EpisodeEmissions | None = None,
    ) -> Passage:
        """Devices are in the order that the gas passes them, and `stated` is of the first.

        `measured` is the gas after the last. `vented` has what the condenser model needs to know of the gas.
        """
        passage, left = Passage(gas, list(devices)), dict.fromkeys(gas, 1.0)
        for place, device in enumerate(devices):
            passing: dict[Substance, float | None]
            if measured is None:
                credit = self.credit(device, day, None if place else stated, episode)
                passing = self._passing(passage, device, day, credit, vented, left)
            elif place:
                passing = dict.fromkeys(gas, 1.0)
            else:
                passage.gas = {own: max(gas.get(own, 0), measured.get(own, 0)) for own in {**gas, **measured}}
                gas = passage.gas
                passing = {own: measured.get(own, 0) / kg if kg else 0 for own, kg in gas.items()}
                passage.sentences.append(f"It was measured after {devices[-1]}.")
            passage.passing.append(passing)
            left = {own: left.get(own, 1) * (1 if share is None else share) for own, share in passing.items()}
        return passage

    def _passing(
        self,
        passage: Passage,
        device: ControlDevice,
        day: date,
        credit: Credit,
        vented: EpisodeEmissions | None,
        left: Mapping[Substance, float],
    ) -> dict[Substance, float | None]:
        modeled = self._condensed(passage, device, day, credit, vented, left) if vented else None
        passing, used = dict[Substance, float | None](), dict[Credit, list[Substance]]()
        for substance, kg in passage.gas.items():
            own = self._stated(device, day, substance.name) if device.serves_on(day) else None
            if not own and modeled is not None:
                passing[substance] = modeled[substance]
                continue
            if not own and substance.chemical_id in self._inorganics:
                own = Credit(None if credit.percent != 0 else 0, "No efficiency is stated for an inorganic")
            own = own or credit
            used.setdefault(own, []).append(substance)
            passing[substance] = share = None if own.percent is None else 1 - own.percent / 100
            entering = kg * left[substance]
            figures = [Figure("In", entering, "kg"), Figure("R", own.percent or 0, "%")]
            result = Figure("E", entering * (1 if share is None else share), "kg")
            title = f"{substance} leaving {device}"
            passage.traces.append(
                Step(title, CITATION, "E = In × (1 − R/100)", figures, result, note=own.basis)
            )
        for own, substances in used.items():
            earns = "no credit" if not own.percent else f"{written(own.percent, [100])}%"
            of = f" for {', '.join(map(str, substances))}" if len(substances) < len(passage.gas) else ""
            passage.sentences.append(f"{device} earns {earns}{of}. {own.basis.rstrip('.')}.")
        return passing

    def _condensed(
        self,
        passage: Passage,
        device: ControlDevice,
        day: date,
        credit: Credit,
        vented: EpisodeEmissions,
        left: Mapping[Substance, float],
    ) -> dict[Substance, float] | None:
        """The share that passes a condenser, if its exit is known, and so is the gas that carries it."""
        if device.type != CONDENSER or not device.serves_on(day) or not (inlet := vented.condenser_inlet()):
            return None
        if not (conditions := self._exit(device, day, credit)):
            return None
        shares = {substance.name: share for substance, share in left.items()}
        entering = [own | {"kg": own["kg"] * shares.get(own["name"], 1)} for own in inlet["gas"]]
        try:
            result = catalog.run("condenser.outlet", without_blanks(inlet | conditions | {"gas": entering}))
        except Refusal as refusal:
            passage.sentences.append(f"The condenser model does not hold for {device}. {refusal.cause}")
            return None
        passed = {
            own["name"]: out["kg"] / own["kg"] if own["kg"] else 1.0
            for own, out in zip(entering, result.outputs["chemicals"], strict=True)
        }
        temperature = display.amount(conditions["temperature_k"], units.TEMPERATURE, self.site.units)
        passage.sentences.append(
            f"The gas leaves {device} in equilibrium with its condensate at {temperature}."
        )
        passage.traces += result.trace
        return {substance: passed[substance.name] for substance in passage.gas}

    def _exit(self, device: ControlDevice, day: date, credit: Credit) -> dict[str, float] | None:
        """As stated. A condenser that has no other credit is taken to run at its operating limit."""
        for record in self._records[device.pk]:
            if isinstance(record, CondenserExit) and record.serves_on(day):
                conditions = {"pressure_kpa": record.pressure, "miscible": record.miscible}
                return without_blanks(conditions) | {"temperature_k": record.temperature}
        limits = [
            units.TEMPERATURE.to_base(level.value, parameter.unit)
            for parameter in self.equipment(device.source).parameters_of(device)
            if (parameter.measures, parameter.bound) == ("exit_temperature", Parameter.Bound.MAXIMUM)
            for level in parameter.levels_on(day).values()
        ]
        return {"temperature_k": max(limits)} if limits and credit.percent is None else None
