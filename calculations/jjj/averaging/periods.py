"""An average's months, quarters and years, §63.1335(e)(5)(iii) and (e)(6)(xi)."""

from dataclasses import dataclass
from datetime import date

from dateutil.relativedelta import relativedelta

from calculations.years import DAY, Span

MONTH, QUARTER, YEAR = 1, 3, 12


@dataclass(frozen=True)
class Calendar:
    """Each period is counted from `anchor`, so that a short month does not shift later ones.

    >>> print(Calendar(date(2001, 6, 19)).containing(date(2026, 1, 5), QUARTER))
    December 19, 2025 to March 18, 2026
    """

    anchor: date

    def _start(self, months: int) -> date:
        return self.anchor + relativedelta(months=months)

    def _index(self, day: date) -> int:
        months = 12 * (day.year - self.anchor.year) + day.month - self.anchor.month
        return months - (self._start(months) > day)

    def containing(self, day: date, months: int = MONTH) -> Span:
        first = self._index(day) // months * months
        return Span(self._start(first), self._start(first + months) - DAY)

    def touching(self, span: Span, months: int = MONTH) -> list[Span]:
        """The periods that have a day in the span."""
        if span.length < 1:
            return []
        first, last = (self._index(day) // months for day in span)
        return [self.containing(self._start(index * months), months) for index in range(first, last + 1)]

    def quarter_number(self, day: date) -> int:
        """1 to 4, within its year."""
        return self._index(day) % YEAR // QUARTER + 1


def month_name(month: Span) -> str:
    """
    >>> month_name(Span(date(2026, 2, 1), date(2026, 2, 28)))
    'February 2026'
    >>> month_name(Span(date(2026, 12, 19), date(2027, 1, 18)))
    'Dec 19 to Jan 18, 2027'
    """
    if month.start.day == 1:
        return f"{month.start:%B %Y}"
    return f"{month.start:%b} {month.start.day} to {month.end:%b} {month.end.day}, {month.end.year}"
