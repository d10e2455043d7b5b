"""The acid gas that burning a chlorinated or fluorinated chemical makes, which is a HAP."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property

from compliance.control.models import ControlDevice
from compliance.emissions.lines import Gap, Origin
from compliance.emissions.pollutants import HAP, Pollutant, chemicals
from compliance.emissions.site_points.models import OtherSource
from compliance.emissions.storing import Entry
from compliance.plant.models import Site
from compliance.records.kinds import add_url

ACIDS = {"Cl": ("hydrogen chloride", "7647-01-0"), "F": ("hydrogen fluoride", "7664-39-3")}
"""By halogen, the name and the CAS number."""


class AcidGas:
    """A month in which a site burned a halogen lacks its acid, until another emission source has some."""

    def __init__(self, site: Site) -> None:
        self.site = site

    @cached_property
    def _halogens(self) -> dict[int | None, set[str]]:
        found = {
            own.pk: ACIDS.keys() & (own.halogen_atoms or {})
            for own in chemicals()
            if own.pk not in self._acids
        }
        return {key: halogens for key, halogens in found.items() if halogens}

    @cached_property
    def _acids(self) -> dict[int | None, str]:
        """The halogen of each acid that is on record, by the chemical's key."""
        halogens = {word: halogen for halogen, words in ACIDS.items() for word in words}
        named = ((own, halogens.get(own.cas) or halogens.get(own.name.casefold())) for own in chemicals())
        return {chemical.pk: halogen for chemical, halogen in named if halogen}

    @cached_property
    def _burners(self) -> set[int]:
        """The devices that burn gas, and the scrubbers that follow one."""
        devices = ControlDevice.everything.filter(source__site=self.site)
        return {
            device.pk for device in devices if device.combusts or device.position == device.Position.AFTER
        }

    def burned(self, entries: Iterable[Entry]) -> dict[str, Entry]:
        """By halogen, an entry whose gas had it and was burned."""
        return {
            halogen: entry
            for entry in entries
            if entry.device_id and entry.uncontrolled_kg
            for halogen in self._halogens.get(entry.substance.chemical_id, ())
            if not self._burners.isdisjoint([entry.device_id, getattr(entry.point.record, "device_id", None)])
        }

    def entered(self, entries: Iterable[Entry]) -> set[str]:
        """The halogens whose acids another emission source gives."""
        return {
            self._acids[entry.substance.chemical_id]
            for entry in entries
            if entry.substance.chemical_id in self._acids
            and entry.origin == Origin.ROUTINE
            and isinstance(entry.point.record, OtherSource)
        }

    def may_count(self, pollutant: Pollutant, halogen: str) -> bool:
        if pollutant.chemical_id:
            return self._acids.get(pollutant.chemical_id) == halogen
        return pollutant == HAP or bool(pollutant.substance and pollutant.substance.is_hap)

    def gap(self, halogen: str, entry: Entry, month: date) -> Gap:
        what = (
            f"Burning its {entry.substance} makes {ACIDS[halogen][0]}, which is a HAP and is not calculated. "
            "Estimate that as another emission source."
        )
        return Gap(entry.point.key, month, what, add_url(OtherSource, site=self.site))
