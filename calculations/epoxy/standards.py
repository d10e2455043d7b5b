"""§§63.521, 63.523 and 63.524: the limits, the ways of meeting them, and when the 2024 amendments apply."""

from datetime import date
from enum import StrEnum
from typing import Literal

from dateutil.relativedelta import relativedelta

KG_PER_LB = 0.45359237
DE_MINIMIS_LB_PER_YEAR = 1
REDUCTION_PERCENT = 98
ANNUAL_LB = 5000

AMENDED_FOR_LATER_SOURCES = date(2024, 7, 15)
AMENDED_FOR_EARLIER_SOURCES = date(2027, 7, 15)
EXCUSES_END = date(2027, 7, 15)
"""§63.526(c) names this day for every source, whatever its §63.521(c) date."""
ELECTRONIC_REPORTS_BEGIN = date(2027, 7, 15)
RETEST = relativedelta(months=60)

Resin = Literal["blr", "wsr"]
Age = Literal["existing", "new"]


class Option(StrEnum):
    RATE = "rate"
    REDUCTION = "reduction"
    ANNUAL = "annual"
    SUBPART_H = "subpart_h"


OPTIONS: dict[tuple[str, str], dict[Option, str]] = {
    ("blr", "existing"): {Option.RATE: "§63.523(a)"},
    ("blr", "new"): {Option.REDUCTION: "§63.523(b)", Option.ANNUAL: "§63.523(b)"},
    ("wsr", "existing"): {Option.RATE: "§63.524(a)(1)", Option.SUBPART_H: "§63.524(a)(2)"},
    ("wsr", "new"): {Option.RATE: "§63.524(b)(1)", Option.SUBPART_H: "§63.524(b)(2)"},
}
"""What each kind of source may choose from, with the paragraph."""
LB_PER_MILLION_LB = {("blr", "existing"): 130, ("wsr", "existing"): 10, ("wsr", "new"): 7}


def option_name(option: Option, resin: str, age: str) -> str:
    if option is Option.RATE:
        return f"Under {LB_PER_MILLION_LB[resin, age]} lb of HAP per million lb of product"
    return {
        Option.REDUCTION: "Reduction of 98 percent",
        Option.ANNUAL: "No more than 5,000 lb of HAP a year",
        Option.SUBPART_H: "Equipment leaks controlled under subpart H",
    }[option]


def amending_paragraph(resin: str, age: str) -> str:
    """The one that brings the dioxin limit and, for wet strength resins, ends the choice."""
    return "§63.523(e)" if resin == "blr" else f"§63.524({'b' if age == 'new' else 'a'})(3)"


def amendments_date(*, begun_after_april_25_2023: bool, start_up: date) -> date:
    """§63.521(c).

    >>> amendments_date(begun_after_april_25_2023=True, start_up=date(2024, 3, 1))
    datetime.date(2024, 7, 15)
    """
    return max(
        AMENDED_FOR_LATER_SOURCES if begun_after_april_25_2023 else AMENDED_FOR_EARLIER_SOURCES, start_up
    )


def options_required(resin: str, elected: Option, *, amended: bool) -> list[Option]:
    """A liquid resin source always has subpart H too, §63.523(c); a wet strength one, once amended."""
    if resin == "blr":
        return [elected, Option.SUBPART_H]
    return [Option.RATE, Option.SUBPART_H] if amended else [elected]


def retest_due(tested_on: date, *, amended_on: date) -> date:
    """§63.525(a), (e) and (m): 60 calendar months on, but the duty itself begins with the amendments.

    >>> retest_due(date(2024, 2, 29), amended_on=date(2027, 7, 15))
    datetime.date(2029, 2, 28)
    """
    return max(tested_on + RETEST, amended_on)


def electronic_reports_begin(template_available: date) -> date:
    """§63.528(a)."""
    return max(ELECTRONIC_REPORTS_BEGIN, template_available + relativedelta(years=1))
