"""The checks that every row passes before it is stored, whoever sends it."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from itertools import islice
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, ValidationError
from django.core.validators import MaxLengthValidator, MaxValueValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.text import get_text_list

from calculations.years import long_date
from compliance.records import clock_changes
from compliance.records.kinds import Kind, Lines, Problem, problems_in
from compliance.records.models import Part, Record, Row
from compliance.records.states import kept_fields

YEARS = range(1970, 2200)
INTEGER_BITS = {models.SmallIntegerField: 15, models.BigIntegerField: 63, models.IntegerField: 31}
YEARS_KEPT = 5
"""How long the rules have records kept, §63.10(b)(1). A log that is older still has a mistyped year."""
QUERY_SIZE = 5000
CONTROL_IN_A_LINE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
CONTROL_IN_PROSE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]+")


def one_line(text: str) -> str:
    """Text with a space for each run of control characters, which come along when text is pasted.

    >>> one_line("Stack\\x0btest\\r\\n")
    'Stack test'
    """
    return text if text.isprintable() else CONTROL_IN_A_LINE.sub(" ", text).strip()


def check_year(day: date) -> None:
    if day.year not in YEARS:
        raise ValidationError(f"The year must be from {YEARS[0]} to {YEARS[-1]}.")


def field_problems(
    row: Row, *, earlier: Row | None = None, skip: str = "", may_be_retired: Sequence[str] = ()
) -> list[Problem]:
    """Like `full_clean`, but with no query for a related record that is already loaded."""
    row.keep_entered()
    problems = []
    for field in kept_fields(type(row)):
        if field.name == skip or not field.editable:
            continue
        try:
            if field.is_relation:
                _check_relation(row, field, earlier, retired=field.name in may_be_retired)
            else:
                _clean_value(row, field, earlier)
        except ValidationError as error:
            problems += [Problem(row, field.name, message) for message in error.messages]
    if isinstance(row, Record) and not problems:
        problems += _day_problems(row, earlier)
    if problems:
        return problems
    try:
        row.clean()
    except ValidationError as error:
        return problems_in(row, error)
    return []


def _check_relation(row: Row, field: "models.Field[Any, Any]", earlier: Row | None, *, retired: bool) -> None:
    try:
        target = getattr(row, field.name)
    except ObjectDoesNotExist:
        raise ValidationError(f"Choose the {field.verbose_name}.") from None
    newly_chosen = earlier is None or getattr(earlier, field.attname) != getattr(row, field.attname)
    if newly_chosen and not retired and getattr(target, "retired_at", None):
        raise ValidationError(f"{target} is retired.")


def _clean_value(row: Row, field: "models.Field[Any, Any]", earlier: Row | None) -> None:
    value = getattr(row, field.attname)
    if isinstance(value, str) and not value.isprintable():
        value = _printable(value, field, getattr(earlier, field.attname, None))
        setattr(row, field.attname, value)
    if value in field.empty_values:
        if not field.blank:
            raise ValidationError("This is required.")
        return
    if (
        isinstance(field, models.TextField)
        and field.max_length
        and value != getattr(earlier, field.attname, "")
    ):
        MaxLengthValidator(field.max_length)(value)  # Django leaves this to forms. Stored text may stay.
    if isinstance(value, date):
        check_year(value)
    if isinstance(value, datetime) and timezone.is_naive(value) and isinstance(row, Record):
        value = value.replace(tzinfo=row.place.zone)
        if clock_changes.is_unclear(value):
            either = " or ".join(value.replace(fold=fold).isoformat() for fold in (0, 1))
            raise ValidationError(f"{clock_changes.cause(value)} Give its offset from UTC: {either}.")
    setattr(row, field.attname, cleaned := field.clean(value, row))
    for of_type, bits in INTEGER_BITS.items():
        if isinstance(field, of_type):  # Django leaves this out on SQLite, which would store more.
            MaxValueValidator(2**bits - 1)(cleaned)
            break


def _printable(text: str, field: "models.Field[Any, Any]", stored: object) -> str:
    text = text.replace("\r\n", "\n")  # Browsers send CRLF, which is no edit.
    if text == stored:
        return text
    return CONTROL_IN_PROSE.sub(" ", text) if isinstance(field, models.TextField) else one_line(text)


def _day_problems(record: Record, earlier: Row | None) -> Iterator[Problem]:
    """A mistyped year must not take an entry out of the period that it counts in. Stored days may stay."""
    for name in filter(None, (record.logged_on, *record.past_fields)):
        value = getattr(record, name)
        if value is None or value == getattr(earlier, name, None):
            continue
        place = record.place
        day = value.astimezone(place.zone).date() if isinstance(value, datetime) else value
        if day > place.today():
            yield Problem(record, name, "This is in the future.")
        start = record.source_records_start if name == record.logged_on else None
        if start and day.year < start.year - YEARS_KEPT:
            message = (
                f"This is more than {YEARS_KEPT} years before the source's records start, on "
                f"{long_date(start)}. Check the year."
            )
            yield Problem(record, name, message)


def line_problems(record: Record, lines: Lines, parts: Sequence[Part]) -> Iterator[Problem]:
    for part in parts:
        setattr(part, lines.link, record)
        yield from field_problems(part, skip=lines.link)


def variant_problems(kind: Kind, record: Record, parts: dict[str, Sequence[Part]]) -> Iterator[Problem]:
    """A value that the calculation would ignore must not look as if it counted."""
    for variants in kind.variants:
        chosen = getattr(record, f"get_{variants.switch}_display")()
        cause = f"does not apply where the {kind.field(variants.switch).verbose_name} is “{chosen or 'none'}”"
        for name in sorted(variants.unused(getattr(record, variants.switch))):
            if name in parts:
                if parts[name]:
                    yield Problem(record, "", f"The list of {name.replace('_', ' ')} {cause}.")
            elif getattr(record, kind.field(name).attname) not in (None, ""):
                yield Problem(record, name, f"This {cause}.")


def rule_problems(kind: Kind, record: Record) -> Iterator[Problem]:
    """Nothing is stored under a source whose rule would never look at it."""
    if not (kind.needs or kind.only) or not record.source_rule:
        return
    regulation = record.regulation
    if not regulation.has(kind.needs):
        yield Problem(record, record.belongs_to, f"A source under {regulation.label} has no {kind.plural}.")
    for name, needs in kind.only.items():
        if name in kind.fields and not regulation.has(needs):
            field = kind.field(name)
            if getattr(record, field.attname) not in (None, "", field.get_default()):
                yield Problem(record, name, f"This does not apply to a source under {regulation.label}.")


def fixed_problems(kind: Kind, record: Record, earlier: Record) -> Iterator[Problem]:
    for name in kind.fixed:
        attname = kind.field(name).attname
        if getattr(record, attname) != getattr(earlier, attname):
            yield Problem(record, name, f"This cannot be changed. Retire the {kind.noun} and add another.")


def key_of(kind: Kind, record: Record) -> tuple[Any, ...]:
    return tuple(_comparable(getattr(record, kind.field(name).attname)) for name in kind.key)


def _comparable(value: Any) -> Any:
    if isinstance(value, datetime):  # A time in the hour that the clocks repeat equals none of another zone.
        return value.astimezone(UTC)
    return value.casefold() if isinstance(value, str) else value


def key_problems(kind: Kind, records: Sequence[Record]) -> Iterator[Problem]:
    """Two current records may not share a key, even in different letter case."""
    current = [record for record in records if kind.key and not record.retired_at]
    if not current:
        return
    taken = {key_of(kind, other) for other in _namesakes(kind, current)}
    for record in current:
        if (key := key_of(kind, record)) in taken:
            given = [kind.field(name) for name, value in zip(kind.key, key, strict=True) if value]
            names = get_text_list([_noun(field) for field in given], "and")
            message = f"Another {kind.noun} has the same {names}. Edit that one, or make this one differ."
            yield Problem(record, kind.key[-1], message)
        taken.add(key)


def _noun(field: "models.Field[Any, Any]") -> str:
    """A key's field within a sentence, where labels such as “effective” and “only for the episode” fail."""
    if isinstance(field, models.DateField):
        return "time" if isinstance(field, models.DateTimeField) else "date"
    return str(field.verbose_name).removeprefix("only for the ")


def _namesakes(kind: Kind, records: Sequence[Record]) -> Iterator[Record]:
    """The other current records that share the last field of a key with any of these."""
    last, own = kind.field(kind.key[-1]), {record.pk for record in records}
    values = {getattr(record, last.attname) for record in records}
    among = kind.model.objects.only(*kind.key)
    if kind.happened in kind.key:  # Thousands of batches may have one number.
        times = [getattr(record, kind.happened) for record in records]
        among = among.filter(**{f"{kind.happened}__range": (min(times), max(times))})
    return (other for other in matching(among, last, values) if other.pk not in own)


def matching(
    records: models.QuerySet[Any], field: "models.Field[Any, Any]", values: Collection[Any]
) -> Iterator[Any]:
    """The records in which a field has one of these values, in any letter case. Some may come twice."""
    records, exactly = records.order_by(), f"{field.attname}__in"
    if not isinstance(field, models.CharField | models.TextField):
        for some in _portions(values):
            yield from records.filter(**{exactly: some})
        return
    for some in _portions(value.lower() for value in values):
        yield from records.alias(folded=Lower(field.name)).filter(folded__in=some)
    # SQLite lowers only ASCII letters, so other text is also sought as it was typed.
    for some in _portions(value for value in values if not value.isascii()):
        yield from records.filter(**{exactly: some})


def _portions(values: Iterable[Any]) -> Iterator[list[Any]]:
    left = iter(values)
    while some := list(islice(left, QUERY_SIZE)):
        yield some
