"""What each rule calls a source's two routine reports, and what those leave out."""

from typing import NamedTuple

from compliance.records.rules import Rule


class Named(NamedTuple):
    title: str
    citation: str


class Terms(NamedTuple):
    regulation: str
    notification: Named
    periodic: Named
    other_points: str
    """The parts of such a source that a report may hold no records of."""
    summary_citation: str
    all_clear: str
    """How a report for a period, in the braces, says that it has nothing to report."""


TERMS: dict[str, Terms] = {
    Rule.JJJ: Terms(
        "40 CFR part 63, subpart JJJ",
        Named("Notification of Compliance Status", "§63.1335(e)(5)"),
        Named("Periodic Report", "§63.1335(e)(6)"),
        "storage vessels, other process vents, wastewater, heat exchange systems, equipment leaks or "
        "pressure relief devices",
        "§63.1335(e)(6)(ii)",
        "there were no compliance exceptions from {}, and none of the activities specified in "
        "§63.1335(e)(6)(iii) through (ix) occurred",
    ),
    Rule.W: Terms(
        "40 CFR part 63, subpart W",
        Named("Notification of Compliance Status", "§63.9(h)"),
        Named("Quarterly Excess Emissions Report", "§63.528(a)"),
        "equipment leaks, heat exchange systems, maintenance vents or pressure relief devices",
        "§63.10(e)(3)(v)",
        "there were no excess emissions and no excursions from {}",
    ),
    Rule.PVC: Terms(
        "40 CFR part 63, subpart HHHHHHH",
        Named("Notification of Compliance Status", "§63.11985(a)"),
        Named("Semiannual Compliance Report", "§63.11985(b)"),
        "storage vessels, equipment leaks, heat exchange systems, stripped resin, wastewater or other "
        "emission sources",
        "§63.10(e)(3)(v)",
        "there were no deviations from {}",
    ),
    Rule.PART_65: Terms(
        "40 CFR part 65, subpart D",
        Named("Initial Compliance Status Report", "§65.5(d)"),
        Named("Periodic Report", "§65.5(e)"),
        "storage vessels, transfer racks or equipment leaks",
        "§65.5(e)(1)",
        "there was nothing to report from {}",
    ),
}
