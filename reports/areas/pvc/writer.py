"""What several of a PVC source's reports say: of vents, profiles, tests and operating limits."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils.text import capfirst

from calculations.pvc.performance import POLLUTANTS
from calculations.pvc.worst_hour import MOST_IN_A_TRACE
from calculations.years import Span, long_date
from compliance.audit.calculated import Calculated
from compliance.control.models import ControlDevice, Level
from compliance.jobs import queue
from compliance.pvc import findings, operating_limits, validity
from compliance.pvc.calculation_inputs import hour_named
from compliance.pvc.loads import rate
from compliance.pvc.models import MonitoringRequest, ProfileResult, PvcProfile, PvcTestResult
from compliance.pvc.service import Route
from compliance.pvc.source_records import SourceRecords, records_of
from compliance.pvc.views import performance, profiles
from compliance.records.models import Record
from compliance.requirements.model import State
from reports.areas.control.writer import level_values
from reports.builder import ReportBuilder, claimed, linked
from reports.facts.stating import Stated, field_value
from reports.facts.values import found, remark
from reports.snapshot import Block, Claim, Facts, Heading, Section, Table, Text, Working
from reports.subjects import Subject


@dataclass
class Writer:
    subject: Subject
    builder: ReportBuilder
    records: SourceRecords
    workings: list[Block] = field(default_factory=list)
    written: set[Calculated] = field(default_factory=set)

    def facts(self, stated: Stated, record: Record, *names: str) -> list[tuple[str, str]]:
        self.builder.rely_on([record])
        return stated.fields(record, *names)

    def cover(self, routes: Iterable[Route]) -> None:
        for route in routes:
            vent, passed = route.vent, [device.name for device in self.records.devices_of(route)]
            self.builder.rely_on([vent])
            where = f"To {', then '.join(passed)}"
            stated = self.builder.state(
                "pvc.vent", vent, type=field_value(vent, "type"), location=vent.unit_operation
            )
            stated.add(route=", ".join(passed))
            self.builder.cover(vent.name, vent.get_type_display(), vent.unit_operation.name, where)

    def ask_to_review(self, devices: Iterable[ControlDevice]) -> None:
        for device in devices:
            for alert in findings.of_device(self.records, device, self.subject.day):
                self.builder.ask_to_review(str(alert.finding), alert.url)

    def profile(self, profile: PvcProfile, result: ProfileResult | None) -> Iterator[Block]:
        yield Heading(text=f"{profile}, to {profile.device}")
        stated = self.builder.state("pvc.profile", profile, profile.device)
        rows = self.facts(
            stated, profile, "method", "first_day", "last_day", "log_from", "log_to", "maximum_flow"
        )
        if not (result and result.outputs):
            yield Facts(rows=rows)
            yield Text(text="The records give this profile no result.", tone="exception")
            return
        outputs, place = result.outputs, profile.place
        self.builder.rely_on_inputs(result)
        claims = claimed(recipe["id"] for recipe in outputs["recipes"])
        own = linked(result) | {"claims": claims}
        rows.append(("Highest hourly HAP load", rate(outputs["load_kg_per_h"], place)))
        stated.add(
            load_kg_per_h=outputs["load_kg_per_h"],
            in_force_from=result.effective_on,
            rationale=profile.rationale,
        )
        self._state_episodes(profile, outputs)
        if hour := outputs["worst_hour"]:
            starts = hour_named(outputs["origin"], hour["start_h"], place)
            stated.add(hour_starts=remark(starts))
            rows.append(("That hour starts", starts if outputs["origin"] else f"{starts} into the schedule"))
        yield Facts(rows=[*rows, ("Result in force from", long_date(result.effective_on))], **linked(result))
        yield Text(text=f"Rationale: {profile.rationale}", claims=claims)
        if profile.method == PvcProfile.Method.PROCESS:
            yield Table(
                caption="Loads in the worst-case hour",
                citation="§63.11945(c)(3)(i)",
                headings=["Episode", "Recipe", "Vent", "Starts", "Lasts", "Uncontrolled HAP", "Load"],
                rows=profiles.hour_rows(outputs, place),
                numbers=[5, 6],
                **own,
            )
        else:
            loads = profiles.part_rows(result)
            yield Table(
                caption="What makes the load", headings=["Emissions", "Load"], rows=loads, numbers=[1], **own
            )
        if episodes := profiles.episode_rows(outputs, place):
            headings = ["Episode", "Recipe", "Vent", "Lasts", "Uncontrolled HAP", "Load"]
            yield Table(
                caption="Emissions per episode",
                citation="§63.11950",
                headings=headings,
                rows=episodes,
                numbers=[4, 5],
                **own,
            )
        self._work(result, f"Emission profile: {profile}", claims)

    def _state_episodes(self, profile: PvcProfile, outputs: dict[str, Any]) -> None:
        def state(episode: dict[str, Any], **values: object) -> None:
            named = episode["name"], outputs["recipes"][episode["recipe"]]["name"], episode["vent"]
            self.builder.state("pvc.episode", profile, profile.device, *named, **values)

        for episode in outputs["episodes"]:
            state(
                episode,
                minutes=60 * episode["hours"],
                emissions_kg=episode["emissions_kg"],
                load_kg_per_h=episode["load_kg_per_h"],
            )
        if profile.method != PvcProfile.Method.PROCESS:
            return
        hour = outputs["worst_hour"]
        for episode in hour["episodes"][:MOST_IN_A_TRACE] if hour else ():
            starts = hour_named(outputs["origin"], episode["start_h"], profile.place)
            state(outputs["episodes"][episode["episode"]], in_the_worst_hour_from=remark(starts))
        for vent in outputs["steady_vents"]:
            self.builder.state(
                "pvc.episode", profile, profile.device, vent["name"], load_kg_per_h=vent["load_kg_per_h"]
            )

    def profiles(self, devices: Iterable[ControlDevice], span: Span) -> list[Block]:
        during = (found for device in devices for found in self.records.profiles_during(span, device))
        return [block for profile, result in during for block in self.profile(profile, result)]

    def test(self, result: PvcTestResult) -> Iterator[Block]:
        test, own = result.test, linked(result)
        self.builder.rely_on_inputs(result)
        defects, state = validity.defects(self.records, result), validity.overall_state(self.records, result)
        stated = self._state_test(result, counts=not defects)
        rows = self.facts(
            stated, test, "vents", "worst_case", "profile", "starts_on", "completed_on", "plan_approved_on"
        )
        rows += self.facts(stated, test, "conditions", "methods")
        yield Heading(text=f"{test}, of {test.device}")
        yield Facts(rows=[*rows, ("Emission limits", state.label)], **own)
        if pollutants := list(performance.pollutant_rows(self.records, result)):
            yield Table(
                caption=f"Outlet concentrations, dry, {performance.CORRECTIONS[result.inputs['correction']]}",
                citation="§63.11945(d)",
                headings=["Pollutant", "Runs", "Mean", "Limit", "Source of the limit", "Status"],
                rows=[
                    [row.pollutant, row.runs, row.result, row.limit, row.reference or "–", row.state.label]
                    for row in pollutants
                ],
                numbers=[2, 3],
                **own,
            )
        if loads := list(performance.load_rows(result)):
            caption = (
                f"Inlet load against the profile's {rate(result.inputs['profile_kg_per_h'], test.place)}"
            )
            headings = ["Run", "Inlet HAP load", "Share of the profile's"]
            yield Table(
                caption=caption, citation="§63.11945(c)", headings=headings, rows=loads, numbers=[1, 2], **own
            )
        if reasons := validity.reasons([defect for defect in defects if not defect.is_a_finding]):
            stated.add(does_not_count_because=remark(reasons))
            yield Text(text=f"The test does not count. {reasons}", tone="statement")
        for finding in result.found:
            if finding.key == "toxic_equivalency_factor":
                self.builder.ask_to_review(f"“{test}”: {finding}", test.get_absolute_url())
            stated.add(finding=found(finding, f"{finding} {finding.citation}"))
            yield Text(
                text=f"{finding} {finding.citation}",
                tone="exception" if finding.key == "over_limit" and state is State.NOT_MET else "plain",
            )
        self._work(result, f"Performance test: {test}")

    def _state_test(self, result: PvcTestResult, *, counts: bool) -> Stated:
        test, outputs = result.test, result.outputs
        stated = self.builder.state("pvc.test", test, test.device, incomplete=not outputs)
        if outputs:
            met = list(outputs["requirements"].values())
            stated.add(
                exceeds=False in met,
                does_not_count=not (False in met or counts),
                limit_missing=counts and None in met and False not in met,
            )
        for key, measured in outputs.get("pollutants", {}).items():
            if measured:
                stated.add(correction=result.inputs["correction"])
                otherwise_met = outputs["requirements"][POLLUTANTS[key].requirement]
                own = self.builder.state(
                    "pvc.pollutant", test, test.device, key, limit=measured["limit"] or None
                )
                own.add(
                    run=list(measured["runs"]),
                    mean=measured["result"],
                    source_of_the_limit=measured["reference"],
                )
                own.add(meets=measured["meets"], not_relied_on=otherwise_met and not measured["meets"])
        if profiled := result.inputs.get("profile_kg_per_h"):
            for run in result.inputs["runs"]:
                self.builder.state(
                    "pvc.run",
                    test,
                    test.device,
                    run["name"],
                    inlet_kg_per_h=run["inlet_kg_per_h"],
                    profile_kg_per_h=profiled,
                )
        return stated

    def level(self, level: Level) -> Iterator[Block]:
        parameter = level.parameter
        self.builder.rely_on([parameter])
        day = max(self.subject.day, level.effective_on)
        by_blocks = bool(self.records.elections(parameter.device, Span(day, day)))
        averaged = "Recorded at least every 15 minutes, and averaged over 3-hour blocks" + (
            " or, for a batch, over its operating block" if by_blocks else ""
        )
        support, rationale = "", level.rationale
        if not operating_limits.is_an_emission_limit(parameter):
            shown = operating_limits.support_of(self.records, level, self.subject.day)
            support = shown.words if parameter.is_continuous else ""
            rationale = operating_limits.rationale_of(level, shown)
        stated = self.builder.state(
            "pvc.limit", parameter, parameter.device, level.episode, **level_values(level)
        )
        stated.add(
            continuous=parameter.is_continuous,
            by_operating_blocks=parameter.is_continuous and by_blocks,
            rationale=rationale,
            test_data=remark(support),
        )
        yield Heading(
            text=f"{parameter} of {parameter.device}" + (level.episode and f", during {level.episode}")
        )
        yield Facts(
            rows=[
                ("Operating limit", capfirst(level.stated)),
                *self.facts(stated, level, "effective_on"),
                ("Rationale", rationale),
                ("Monitoring", averaged if parameter.is_continuous else "Logged at each cycle or reading"),
                *([("Test data", support)] if support else []),
            ]
        )

    def levels(self, devices: list[ControlDevice], day: date) -> list[Block]:
        blocks: list[Block] = []
        for parameter in (parameter for parameter in self.records.parameters if parameter.device in devices):
            blocks += [b for level in parameter.levels_on(day).values() for b in self.level(level)]
        return blocks

    def elections(self, device: ControlDevice, span: Span) -> Iterator[Block]:
        for election in self.records.elections(device, span):
            stated = self.builder.state("pvc.election", device)
            averaged = ("Averaging period", f"For batches to {device}, the operating block, §63.11925(e)")
            yield Facts(rows=[averaged, *self.facts(stated, election, "first_day", "last_day", "basis")])

    def request(self, request: MonitoringRequest) -> Iterator[Block]:
        stated = self.builder.state("pvc.request", request)
        rows = self.facts(
            stated, request, "type", "device", "parameter", "description", "justification", "requested_on"
        )
        if request.is_approved_on(self.subject.day):
            rows += self.facts(stated, request, "approved_on", "approval")
        else:
            rows.append(("Approved", "Not yet"))
        yield from (Heading(text=request.name), Facts(rows=rows))

    def _work(self, result: Calculated, title: str, claims: Sequence[Claim] = ()) -> None:
        if result.trace and result not in self.written:
            self.written.add(result)
            self.workings.append(Heading(text=title, claims=list(claims)))
            self.workings.append(Working(steps=result.trace, claims=list(claims), **linked(result)))

    def finish(self) -> None:
        if self.workings:
            section = Section(title="Calculations", citation="§63.11945 and §63.11950", blocks=self.workings)
            # §63.11985(a)(5)(ii)(B), (b)(4)(ii) and (c)(2) each ask for them.
            self.builder.add_calculations(section, required=True)
        if queue.unfinished([*self.records.profiles, *self.records.tests]):
            self.builder.block("A profile or a test is being recalculated.")


def writes(sections: Callable[[Writer], Iterable[Section]]) -> Callable[[Subject, ReportBuilder], None]:
    """Make a report's writer from a function that gives its sections. Empty ones are left out."""

    def write(subject: Subject, builder: ReportBuilder) -> None:
        report = Writer(subject, builder, records_of(subject.source))
        builder.sections += [section for section in sections(report) if section.blocks]
        report.finish()

    return write
