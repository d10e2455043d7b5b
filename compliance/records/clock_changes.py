"""Times that a site's clocks show twice or never, as they are put back or forward."""

from datetime import UTC, datetime

BEFORE, AFTER = "before", "after"


def is_unclear(local: datetime) -> bool:
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def is_repeated(local: datetime) -> bool:
    return instant(local, BEFORE) < instant(local, AFTER)


def instant(local: datetime, clock: str) -> datetime:
    """In UTC, since two times of one zone compare by their faces alone."""
    return local.replace(fold=int(clock == AFTER)).astimezone(UTC)


def cause(local: datetime) -> str:
    if is_repeated(local):
        return f"The clocks went back that night, so {local:%H:%M} came twice."
    return f"The clocks went forward that night, and never showed {local:%H:%M}."


def choices(local: datetime) -> dict[str, str]:
    """
    >>> from zoneinfo import ZoneInfo
    >>> choices(datetime(2026, 11, 1, 1, 30, tzinfo=ZoneInfo("America/Chicago")))[AFTER]
    '01:30 CST, by the clock after the change'
    """
    return {
        clock: f"{local.replace(fold=fold):%H:%M %Z}, by the clock {clock} the change"
        for fold, clock in enumerate((BEFORE, AFTER))
    }
