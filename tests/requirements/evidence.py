"""Ways to take evidence away from a plant, each through the product's own write path."""

from functools import partial

from compliance.averaging.models import StreamTest, WaterTest
from compliance.continuous_vents.models import VentEvaluation
from compliance.control.models import Level, Parameter, PerformanceTest
from compliance.epoxy.models import StackTest
from compliance.monitoring.models import DataFile
from compliance.production.models import Batch, BatchCount
from compliance.pvc.models import PvcTest
from compliance.records.changes import change
from compliance.records.kinds import KINDS, kind_of
from tests import plants

TESTS = (PerformanceTest, StackTest, PvcTest, StreamTest, WaterTest, VentEvaluation)


def removals(chance, each_kind):
    """By a description, a function that voids some evidence. There are at most `each_kind` of a kind."""
    kinds = [_months_of_the_log(), *([(str(r), [r]) for r in _current(model)] for model in (*TESTS, Level))]
    kinds.append([(record.full_name, [record]) for record in _current(Parameter)])
    files = _current(DataFile)
    kinds.append([(file.name, [file]) for file in files])
    chosen = [pair for own in kinds for pair in chance.sample(own, min(each_kind, len(own)))]
    if not any(kinds[1:]):  # The one month drawn may be the running one, of which no log is owed yet.
        chosen.append(kinds[0][len(kinds[0]) // 2])
    chosen += [("all readings", files)] if len(files) > 1 else []
    return [(f"{kind_of(records[0]).noun}: {name}", partial(_void, records)) for name, records in chosen]


def _current(model):
    return list(kind_of(model).queryset().filter(retired_at=None).order_by("pk"))


def _months_of_the_log():
    months = {}
    for entry in (*_current(Batch), *_current(BatchCount)):
        months.setdefault(f"{entry.unit_operation}, {entry.span.start:%B %Y}", []).append(entry)
    return list(months.items())


def _void(records):
    with change(plants.TESTER, corrects=records[0].place.today()) as edits:
        for model in dict.fromkeys(map(type, records)):
            _void_with_dependents(edits, model, [record.pk for record in records if type(record) is model])
    plants.work()


def _void_with_dependents(edits, model, keys):
    """What rests on a record, such as a limit that was set from a test, has to go before it."""
    kind = kind_of(model)
    for other, link in kind.referrers():
        users = other.queryset().filter(retired_at=None, **{f"{link}__in": keys})
        if (
            link not in other.outlives
            and other.writers
            and (used_by := list(users.values_list("pk", flat=True)))
        ):
            _void_with_dependents(edits, other.model, used_by)
    for other in KINDS.values():
        for lines in other.lines:
            for field in lines.model._meta.fields:
                if field.related_model is model and field.name != lines.link:
                    _drop_lines(edits, other, lines, field, keys)
    edits.retire_all(list(kind.queryset().filter(pk__in=keys, retired_at=None)))


def _drop_lines(edits, kind, lines, field, keys):
    pointing = lines.model.objects.filter(**{f"{field.name}__in": keys})
    for record in kind.queryset().filter(retired_at=None, pk__in=pointing.values(lines.link)):
        kept = [
            line for line in getattr(record, lines.name).all() if getattr(line, field.attname) not in keys
        ]
        edits.save(record, {lines.name: kept})
