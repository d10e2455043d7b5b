"""Wastewater streams: what evaporates in their hours of flow, and what their treatment strips."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import fsum
from typing import Any

from calculations import catalog
from calculations.epoxy.storage_tanks import KG_PER_MG
from calculations.inputs import without_blanks
from calculations.jjj.averaging.compounds import CAS_BY_NAME
from calculations.jjj.averaging.wastewater import K
from calculations.subpart_g.wastewater_tables import FRACTIONS
from compliance.averaging.models import WaterTest
from compliance.emissions.lines import Method
from compliance.emissions.site_points.routes import control_of, option_of, through
from compliance.emissions.site_points.setups import (
    Control,
    Flow,
    Lacking,
    Setup,
    by_substance,
    estimate_url,
)
from compliance.emissions.site_points.site_records import Occasion
from compliance.emissions.site_points.usage import Usage
from compliance.points.models import ComplianceOption, StreamDetermination, VesselOrStream
from compliance.points.models.control import Option
from compliance.records.kinds import add_url

NO_CREDIT = "The equations give its treatment no credit, so this is an upper bound."


def wastewater(occasion: Occasion) -> Setup:
    record, records = occasion.record, occasion.records
    is_own = isinstance(record, VesselOrStream)
    found = occasion.latest(
        records.under(StreamDetermination, record) if is_own else [], lambda own: own.first_day
    )
    members = [occasion.averaged] if occasion.averaged else [] if found else records.in_averages(record)
    tests = [test for member in members for test in records.under(WaterTest, member)]
    if test := occasion.latest(tests, lambda own: own.tested_on, reaches_back=True):
        lines = list(test.compounds.all())
        # The first test stands for the earlier days' water, and its treatment only once that was in place.
        is_treated = test.vapor_percent is not None and (
            occasion.has_come(test.tested_on) or occasion.has_come(test.point.controlled_on)
        )
        removed = [1 - line.treated_ppmw / line.ppmw if is_treated and line.ppmw else 0 for line in lines]
        control = through(
            occasion, test.point.device, percent=test.vapor_percent, basis=f"As stated in “{test}”."
        )
        is_biological = test.point.wastewater == test.point.Wastewater.BIOLOGICAL
        setup = _stream(occasion, test, removed, control)
        return replace(setup, worst_case=NO_CREDIT) if is_biological else setup
    if not is_own:
        raise Lacking(
            "No test of its flow and concentrations is on record.", add_url(WaterTest, point=record)
        )
    if not found:
        raise Lacking(
            "Its flow and concentrations are not on record.", add_url(StreamDetermination, point=record)
        )
    option = option_of(occasion)
    removed = _removed(occasion, found, option)
    setup = _stream(occasion, found, removed, control_of(occasion))
    is_treated = option is not None and option.option not in (Option.NONE, Option.MEGAGRAM)
    return replace(setup, worst_case=NO_CREDIT) if is_treated and not any(removed) else setup


def _removed(occasion: Occasion, stream: StreamDetermination, option: ComplianceOption | None) -> list[float]:
    """The share of each compound that treatment turns into vapor for a device.

    Treatment with no device, such as a biological unit, and treatment elsewhere earn no credit: the rule's
    equations have none for them.
    """
    rows = [
        FRACTIONS.get(line.chemical.cas or CAS_BY_NAME.get(line.chemical.name.casefold(), ""))
        for line in stream.compounds.all()
    ]
    ppmw = fsum(
        line.ppmw / (row.fm if stream.method_305 else 1)
        for line, row in zip(stream.compounds.all(), rows, strict=True)
        if row
    )
    if not (option and option.device and ppmw and stream.flow):
        return [0] * len(rows)
    if option.option == Option.STRIPPER:
        return [row.fr if row else 0 for row in rows]
    share, is_shown = 0.0, occasion.has_come(option.demonstrated_on)
    if is_shown and option.option == Option.PERCENT:
        share = (option.removal or 0) / 100
    elif is_shown and option.option == Option.CONCENTRATION and option.outlet_ppmw is not None:
        share = max(1 - option.outlet_ppmw / ppmw, 0)
    elif is_shown and option.option == Option.MASS:
        share = min((option.actual_removal or 0) / (KG_PER_MG * K * stream.flow * ppmw), 1)
    return [share] * len(rows)


def _stream(
    occasion: Occasion, stream: WaterTest | StreamDetermination, removed: Sequence[float], control: Control
) -> Setup:
    lines: list[Any] = list(stream.compounds.all())
    chemicals, url = [line.chemical for line in lines], estimate_url(occasion.point)
    compounds = [
        line.chemical.as_substance()
        | {"cas": line.chemical.cas, "ppmw": line.ppmw, "removed": share}
        | without_blanks({name: getattr(line, name, None) for name in ("fe", "fm")})
        for line, share in zip(lines, removed, strict=True)
    ]
    inputs = {"flow_l_per_min": stream.flow, "compounds": compounds, "method_305": stream.method_305}

    def flows(usage: Usage) -> Iterator[Flow | Lacking]:
        result = catalog.run("emissions.wastewater", inputs | {"hours": usage.need("hours")})
        evaporated, *stripped = result.trace
        yield Flow(by_substance(result.outputs["chemicals"], chemicals), [evaporated])
        if stripped:
            yield Flow(by_substance(result.outputs["stripped"], chemicals), stripped, control)
        for finding in result.findings:
            yield Lacking(f"{finding} Add an emission estimate for the stream.", url)

    how = f"The wastewater equations of §63.150(g)(5), with “{stream}” and its hours of flow."
    return Setup(how, Method.CALCULATION, ["hours"], flows, [stream])
