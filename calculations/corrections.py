"""What each version of the calculations corrected, in the words that users get when a result changes."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple

from calculations.jjj import assessment, determination, measurement
from calculations.jjj.provisions import CITATIONS, JJJ

Inputs = Mapping[str, Any]


class Correction(NamedTuple):
    version: int
    calculations: Collection[str]
    cause: str
    bears_on: Callable[[Inputs, Inputs], bool]
    """Given a result's inputs as they were stored, and as they are read today."""


def _cutoff_could_matter(stored: Inputs, today: Inputs) -> bool:
    was, now = (inputs.get("toc_criterion_ppmv") or 0 for inputs in (stored, today))
    toc = (
        sum(compound["ppmv"] for compound in sample if compound["role"] in ("hap", "organic"))
        for run in stored["runs"]
        for sample in run["samples"]
    )
    return was != now and (stored["method"] == "method_25a" or any(ppmv < max(was, now) for ppmv in toc))


def _within(inputs: Any) -> Iterator[Inputs]:
    """Every object among some inputs, at any depth."""
    if isinstance(inputs, Mapping):
        yield inputs
    if isinstance(inputs, Mapping | list):
        for inner in inputs.values() if isinstance(inputs, Mapping) else inputs:
            yield from _within(inner)


def _roles(inputs: Inputs) -> set[tuple[str, str]]:
    return {
        (substance["name"], substance["role"])
        for substance in _within(inputs)
        if isinstance(substance.get("role"), str)
    }


def _heats(inputs: Inputs, having: str = "name") -> bool:
    heatings = (part for part in _within(inputs) if part.get("method") == "heating")
    return any(part.get(having) for heating in heatings for part in _within(heating))


def _runs(prefix: str) -> Callable[[Inputs, Inputs], bool]:
    """For a month of averaging, whose inputs are the calculations that it ran."""
    return lambda stored, today: any(case["calculation"].startswith(prefix) for case in stored["cases"])


def _batch_vent_cites(citation: str) -> Callable[[Inputs, Inputs], bool]:
    """Whether today's determination has a finding under a paragraph."""
    return lambda stored, today: any(
        finding.citation == citation
        for finding in determination.determination(determination.Vent.parse(today), JJJ).findings
    )


CORRECTIONS: tuple[Correction, ...] = (
    Correction(
        2,
        ("part65.determination",),
        "A part 60 source's TRE index now follows Table 2 to part 65 subpart D, which gives two coefficients "
        "other powers of the flow than §60.704 does.",
        lambda stored, today: stored.get("regulated_by") == "part_60",
    ),
    Correction(
        2,
        ("part65.determination",),
        "The concentration cutoff is now that of Table 1 to part 65 subpart D, not one that was typed or "
        "left empty: 300 ppmv of TOC for subparts NNN and RRR, and none for subpart III.",
        _cutoff_could_matter,
    ),
    Correction(
        2,
        ("part65.determination",),
        "The TRE coefficients are now those of Table 3 to part 65 subpart D, which rounds four of them.",
        lambda stored, today: stored.get("regulated_by") == "part_63",
    ),
    Correction(
        2,
        ("jjj.determination", "part65.determination", "jjj.averaging"),
        "Organic HAP now follows the definition of the source's own rule, and not the list of Clean Air Act "
        "§112(b).",
        lambda stored, today: bool(_roles(today) - _roles(stored)),
    ),
    Correction(
        2,
        ("jjj.determination",),
        "A stream of 225 kg/yr or less is not a batch process vent, §63.1312, so it is no longer Group 2.",
        _batch_vent_cites(CITATIONS.definitions),
    ),
    Correction(
        2,
        ("jjj.determination",),
        "Fewer flow readings than one every 15 minutes no longer give a flow, §63.1323(e)(1)(ii).",
        _batch_vent_cites(CITATIONS.determination + measurement.FLOW_READINGS),
    ),
    Correction(
        2,
        ("jjj.determination",),
        "An assessment under §63.1323(b)(6)(i)(B) no longer counts unless the episode that was tested is the "
        "cycle's highest-emitting one.",
        _batch_vent_cites(CITATIONS.determination + assessment.GROUNDS["highest_episode_test"]),
    ),
    Correction(
        2,
        ("jjj.determination", "epoxy.demonstration", "pvc.emission_profile"),
        "One Henry's law constant was used for a whole heating, though it holds at only one temperature.",
        lambda stored, today: _heats(stored, having="henry_kpa"),
    ),
    Correction(
        2,
        ("pvc.emission_profile",),
        "A liquid that boils is now calculated under §63.11950(c)(2), with a process condenser, even if its "
        "HAP alone would not boil. Dissolved gases count towards boiling.",
        lambda stored, today: (
            _heats(stored) or any(r in ("gas", "methane_ethane") for _, r in _roles(stored))
        ),
    ),
    Correction(
        2,
        ("pvc.performance_test",),
        "Dioxins and furans now use the factors of Table 6, and need each of its congeners once.",
        lambda stored, today: any(run["congeners"] for run in stored["runs"]),
    ),
    Correction(
        2,
        ("pvc.performance_test",),
        "A test at the hour of highest load now counts only if each run's inlet load reached the emission "
        "profile's, §63.11945(c)(1)(i).",
        lambda stored, today: (
            stored.get("worst_case") == "highest_load"
            and any(
                (run["inlet_kg_per_h"] or 0) < (stored["profile_kg_per_h"] or 0) for run in stored["runs"]
            )
        ),
    ),
    Correction(
        2,
        ("jjj.averaging",),
        "Wastewater now takes Fe, Fr and Fm from Tables 9 and 34 to subpart G. It counts only Table 9's "
        "organic HAP, never ethylene glycol, and its group is checked against its test.",
        _runs("jjj.averaging_wastewater"),
    ),
    Correction(
        2,
        ("jjj.averaging",),
        "A vessel under 38 m³, or of a chemical that is not an organic HAP, cannot be averaged.",
        _runs("tanks."),
    ),
    Correction(
        2,
        ("jjj.averaging",),
        "Hours of bypass or of a lost pilot flame are now uncontrolled hours, and hours that a device's "
        "monitoring does not show no longer count as controlled.",
        lambda stored, today: any(
            terms.get("uncontrolled_hours") or terms.get("unshown_hours") for terms in _within(today)
        ),
    ),
    Correction(
        2,
        ("jjj.averaging",),
        "A month is now incomplete if its batch log is silent for more than 14 days, or if a figure "
        "contradicts the operation that was entered.",
        lambda stored, today: len(today["cases"]) < len(stored["cases"]),
    ),
    Correction(
        2,
        ("jjj.averaging", "epoxy.demonstration"),
        "A tank factor that subpart G's tables do not print now needs its source, and Table 30 holds only "
        "from 2 to 15 mph.",
        lambda stored, today: any(
            part.get("type") == "storage_tank" or str(part.get("calculation")).startswith("tanks.")
            for part in _within(stored)
        ),
    ),
)


def cause(calculation: str, *, stored: Inputs, today: Inputs, since: int) -> str:
    """Why a result that was stored by version `since` now comes out otherwise."""
    causes = [
        correction.cause
        for correction in CORRECTIONS
        if correction.version > since
        and calculation in correction.calculations
        and correction.bears_on(stored, today)
    ]
    return " ".join(causes) or "The calculation has been corrected. Ventbook's changelog says how."
