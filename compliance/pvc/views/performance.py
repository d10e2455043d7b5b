"""The pages of a performance test and of its results."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from calculations.figures import written
from calculations.pvc.limits import POLLUTANTS
from calculations.years import Span
from compliance.audit import provenance
from compliance.control.models import Level
from compliance.jobs import queue
from compliance.obligations.models import Obligation
from compliance.pvc import operating_limits, results, validity
from compliance.pvc.loads import rate
from compliance.pvc.models import PvcRun, PvcTest, PvcTestResult, PvcVent
from compliance.pvc.source_records import SourceRecords, records_of
from compliance.pvc.views.limits import classify_url
from compliance.records import views
from compliance.records.current import current
from compliance.records.kinds import add_url, kind_of
from compliance.requirements.model import State
from compliance.tenancy.roles import MemberRequest

CORRECTIONS = {
    "none": "as measured, since no supplemental gas is added",
    "oxygen": "corrected to 3% oxygen",
    "supplemental_gas": "corrected for supplemental gas",
}


class Row(NamedTuple):
    """A pollutant's result in words, for the page and the PDF alike."""

    key: str
    pollutant: str
    runs: str
    result: str
    limit: str
    reference: str
    share: str
    state: State


def pollutant_rows(records: SourceRecords, result: PvcTestResult) -> Iterator[Row]:
    defects = validity.defects(records, result)
    for key, (name, unit, requirement) in POLLUTANTS.items():
        if not (found := result.outputs.get("pollutants", {}).get(key)):
            continue
        limit, met = found["limit"], result.outputs["requirements"][requirement]
        is_relied_on = found["meets"] or met is None or (limit and not met)
        state = validity.state_of(found["meets"] or met, defects) if is_relied_on else State.DOES_NOT_APPLY
        yield Row(
            key,
            name,
            "; ".join(written(value, digits=3) for value in found["runs"]),
            f"{written(found['result'], [limit] if limit else [], 3)} {unit}",
            f"{limit:,.10g} {unit}" if limit else "–",
            found["reference"],
            f"{written(100 * found['result'] / limit, [100], 2)}%" if limit else "–",
            state,
        )


def load_rows(result: PvcTestResult) -> Iterator[list[str]]:
    """Each run's inlet load, and its share of the profile's."""
    target = result.inputs["profile_kg_per_h"]
    for run in result.inputs["runs"] if target else ():
        if (load := run["inlet_kg_per_h"]) is None:
            yield [run["name"], "Not on record", "–"]
        else:
            yield [
                run["name"],
                rate(load, result.place, target),
                f"{written(100 * load / target, [100], 3)}%",
            ]


def _shown(records: SourceRecords, result: PvcTestResult) -> dict[str, Any]:
    target, test = result.inputs["profile_kg_per_h"], result.test
    defects = validity.defects(records, result)
    return {
        "result": result,
        "findings": result.found,
        "correction": CORRECTIONS[result.inputs["correction"]],
        "pollutants": list(pollutant_rows(records, result)),
        "classify": classify_url(test.device, then=test),
        "target": target and rate(target, result.place),
        "loads": list(load_rows(result)),
        "state": validity.overall_state(records, result),
        "defects": list({defect.reason: defect for defect in defects if not defect.is_a_finding}.values()),
    }


def page(request: MemberRequest, test: PvcTest) -> dict[str, Any]:
    result = results.latest_results([test]).get(test.pk)
    origin = {"origin_type": test._meta.label_lower, "origin_id": test.pk}
    context = {
        "recalculating": bool(queue.unfinished([test])),
        "obligations": current(Obligation, **origin),
        "add_run": add_url(PvcRun, test=test.pk, next=test.get_absolute_url()),
    }
    if not result:
        return context
    planned = not (test.completed_on or result.inputs["runs"])
    records = records_of(test.device.source)
    limits = list(_operating_limits(records, result))
    return context | _shown(records, result) | {"planned": planned, "limits": limits}


def _operating_limits(records: SourceRecords, result: PvcTestResult) -> Iterator[dict[str, Any]]:
    """Each parameter of the devices tested, with what the test gives for it and the limit in force."""
    test, today = result.test, result.place.today()
    train = records.train_of(test.device, Span(test.starts_on, test.starts_on))
    passed = test.completed_on and validity.overall_state(records, result) is State.MET
    for parameter in (own for own in records.parameters if own.device in train and own.is_continuous):
        average, level = operating_limits.average_in(result, parameter), parameter.level_on(today)
        row: dict[str, Any] = {"parameter": parameter, "level": level}
        if level and not operating_limits.is_an_emission_limit(parameter):
            row["support"] = operating_limits.support_of(records, level, today)
        if average is not None:
            row["average"] = f"{written(average, digits=5)} {parameter.unit}"
        if average is not None and passed:
            value = parameter.adoptable(average)
            if not level or level.value != value:
                row["adopt"] = add_url(
                    Level,
                    parameter=parameter.pk,
                    value=f"{value:.15g}",
                    effective_on=test.completed_on,
                    # Whether the test passed is not for a rationale to say: its runs may be corrected.
                    rationale=f"The average over the runs of “{test}”.",
                    next=test.get_absolute_url(),
                )
        yield row


def result_page(request: MemberRequest, result: PvcTestResult) -> dict[str, Any]:
    newest = results.latest_results([result.test])[result.test_id]
    return _shown(records_of(result.test.device.source), result) | {
        "superseded_by": newest if newest != result else None,
        "inputs": provenance.inputs_of(result),
    }


def proposed_test(request: MemberRequest) -> dict[str, Any]:
    device = views.blank(request, kind_of(PvcTest)).parent
    batch = {vent.type == PvcVent.Type.BATCH for vent in current(PvcVent, device=device)} if device else set()
    if not batch:
        return {}
    return {"vents": "combined" if len(batch) > 1 else "batch" if True in batch else "continuous"}


def proposed_run(request: MemberRequest) -> dict[str, Any]:
    test = views.blank(request, kind_of(PvcRun)).parent
    return {"name": f"Run {PvcRun.objects.filter(test=test.pk).count() + 1}"} if test else {}
