"""An organization with at least one row of every kind, and a tag in all of its names."""

import io
from datetime import date
from unittest.mock import patch

from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfWriter

from compliance.accounts import tokens
from compliance.accounts.models import Invitation, Token
from compliance.audit import evidence
from compliance.batch_vents.models import BatchVent, Episode
from compliance.control import models as control
from compliance.imports import uploads
from compliance.imports.answers import Answers
from compliance.imports.reading import files
from compliance.jobs import queue
from compliance.jobs.models import Download
from compliance.monitoring import models as monitoring
from compliance.obligations.models import Task
from compliance.plant.models import Chemical, Source
from compliance.records.changes import change
from reports import certifying, drafting, reviewing
from reports.attachments import checked
from reports.models import ApprovalRequest, AttachmentDecision, FlagAnswer
from reports.sending import recording
from tests import plants
from tests.averaging import factories as averaging
from tests.batch_vents.vents import tried
from tests.continuous_vents import factories as continuous_vents
from tests.control import building
from tests.deviations import factories as deviations
from tests.emissions.ledger import factories as ledger
from tests.epoxy import factories as epoxy
from tests.monitoring import factories as more_monitoring
from tests.monitoring.oxidizer import at, load
from tests.permits import factories as permits
from tests.plants import TESTER
from tests.points import factories as points
from tests.pvc import factories as pvc
from tests.report_items import answers
from tests.reports.reporting import MAY_15, certified, drafted, periodic
from tests.site_points import factories as site_points

OURS, THEIRS = "ourtag", "theirtag"
TABLES = {
    "sources": [
        "Source,Site,Time zone,Thermoplastic,New or existing,Compliance date,Operating year "
        "starts,Records start",
        "@ source,@ site,America/Chicago,ABS,existing,2001-06-19,November 16,2025-11-16",
    ],
    "chemicals": [
        "Chemical,Formula,Molecular weight,Counts as,Antoine A,Antoine B,Antoine C,Antoine "
        "units,Property source",
        "@ monomer,C8H8,104.15,hap,7.095,1525.1,216.77,log10 mmHg °C,@ handbook",
    ],
    "mixtures": ["Mixture,Chemical,Weight (%)", "@ feed,@ monomer,100"],
    "impurities": ["Source,Chemical,Presence", "@ source,@ monomer,introduced"],
    "vents": [
        "Vent,Source,Process unit,Unit operation,Batches per year",
        "@ vent,@ source,@ line,@ reactor,500",
    ],
    "recipes": [
        "Unit operation,Product,Recipe,HAP charged (kg),Material charged (kg)",
        "@ reactor,@ resin,@ grade,900,1000",
    ],
    "unit_operations": ["Source,Process unit,Unit operation", "@ source,@ line,@ cooler"],
    "recipe_equipment": ["Recipe,Equipment,Role,Place in the train", "@ grade,@ cooler,downstream,1"],
    "production_plan": ["Unit operation,Product,Batches per year", "@ reactor,@ resin,500"],
    "episodes": [
        "Vent,Recipe,Episode,Type,Mixture,Temperature (K),Pressure (kPa),Volume (m3),Duration "
        "(min),Flow (scmm)",
        "@ vent,@ grade,@ charge,vapor displacement,@ feed,298.15,101.325,20,40,0.5",
    ],
    "limits": ["Vent,Limit (kg),Counts,Effective", "@ vent,450000,HAP,2025-11-16"],
    "opening_masses": [
        "Unit operation,First day,Last day,HAP charged (kg)",
        "@ reactor,2024-11-16,2025-11-15,9",
    ],
    "batches": ["Batch,Unit operation,Recipe,Started", "@ lot,@ reactor,@ grade,2026-12-01 08:00"],
    "batch_counts": [
        "Unit operation,Recipe,First day,Last day,Batches",
        "@ reactor,@ grade,2026-01-01,2026-06-30,90",
    ],
}


def furnish_control(tag, source):
    oxidizer, episode = building.device(source, f"{tag} oxidizer"), plants.get(Episode)
    firebox = building.firebox(oxidizer, name=f"{tag} firebox", tag=f"{tag}.PV")
    plants.save(control.Routing(device=oxidizer, episode=episode, first_day=building.START))
    plants.save(control.VentRouting(device=oxidizer, vent=episode.vent, first_day=building.START))
    test, sides = building.trial(oxidizer, name=f"{tag} test"), {"inlet": 1000, "outlet": 10}
    lines = {
        "flows": [control.RunFlow(side=side, flow=10) for side in sides],
        "samples": [
            control.RunSample(side=side, chemical=plants.get(Chemical), concentration=ppmv)
            for side, ppmv in sides.items()
        ],
        "readings": [control.RunValue(parameter=firebox, value=1500)],
    }
    plants.save(control.Run(test=test, name=f"{tag} run", episode=episode, duration=40), lines)
    plants.save(
        control.Level(parameter=firebox, test=test, value=1500, effective_on=building.START, rationale=tag)
    )
    flare = building.device(source, f"{tag} flare", "flare", flare_design="steam_assisted")
    building.demonstration(flare)
    building.stream(
        flare, episode.vent, name=f"{tag} header", continuous_vent=tag, first_day=date(2027, 1, 1)
    )
    san = plants.save(plants.get(Source), thermoplastic="SAN", age="new", run_jobs=False)
    continuous = control.ContinuousEmission(source=san, name=f"{tag} dryer", first_day=building.START)
    plants.save(continuous, hours_per_year=8000, rate_kg_per_hour=1, documentation=tag, run_jobs=False)
    stated = {"first_day": date(2027, 1, 1), "documentation": tag, "run_jobs": False}
    plants.save(control.SanRoutingStatement(vent=continuous), **stated)
    plants.save(control.BatchRoutingStatement(vent=episode.vent), **stated)
    plants.save(san, thermoplastic="ABS", age="existing")


def furnish_monitoring(tag, source):
    """Last, so that the newest device is the one that has days."""
    day = {"started": at("2026-12-01 08:00"), "ended": at("2026-12-01 09:00")}
    flare, bed = (
        plants.get(control.ControlDevice, f"{tag} flare"),
        building.device(source, f"{tag} bed", "carbon_adsorber"),
    )
    drum = building.device(source, f"{tag} drum", "other", operating_requirement=tag, service_life_days=9999)
    boiler = building.device(source, f"{tag} burner", bypass="seal")
    building.firebox(boiler, tag=f"{tag}.T")
    released = ("relief_device", "nature", "cause", "method", "preventive_actions", "future_measures")
    failed = ("equipment", "standard", "method", "minimizing_actions", "corrective_action")
    with change(TESTER) as edits:
        for entry in (
            monitoring.VentingPeriod(device=boiler, batch=tag, **day),
            monitoring.MonitorOutage(device=boiler, kind="other", description=tag, **day),
            monitoring.ExcludedPeriod(device=boiler, kind="start_up", reason=tag, **day),
            monitoring.BypassEvent(device=boiler, kind="key_out", description=tag, **day),
            monitoring.PilotOutage(device=flare, description=tag, **day),
            monitoring.PilotReview(
                device=flare, first_day=date(2026, 12, 1), last_day=date(2026, 12, 1), reviewed_by=tag
            ),
            monitoring.RegenerationCycle(device=bed, **day),
            monitoring.RequirementLapse(device=drum, description=tag, **day),
            monitoring.CanisterExchange(device=drum, exchanged_on=date(2026, 12, 1), description=tag),
            monitoring.SealInspection(device=boiler, inspected_on=date(2026, 12, 1), inspected_by=tag),
            monitoring.QuarterlyRequest(device=boiler, first_day=date(2026, 12, 1), reference=tag),
            monitoring.PressureRelease(source=source, hap_emitted=1, **day, **dict.fromkeys(released, tag)),
        ):
            edits.save(entry)
        emitted = {"emissions": [monitoring.ExcessEmission(pollutant=tag, quantity=1)]}
        edits.save(monitoring.Malfunction(source=source, **day, **dict.fromkeys(failed, tag)), emitted)
    load(f"Time,{tag}.T\n2026-12-01 08:05,1500\n", name=f"{tag}.csv")
    monitoring.KeptExport.objects.create(name=f"{tag} kept.csv", content=tag.encode())


def furnish(tag):
    member = plants.save(plants.member("staff"), name=f"{tag} engineer")
    tables = [
        files.File(f"{name}.csv", "\n".join(rows).replace("@", tag).encode()) for name, rows in TABLES.items()
    ]
    upload = uploads.receive(TESTER, files.bundle(f"{tag} tables", tables), Answers(mapping=f"{tag} mapping"))
    plants.work()
    uploads.accept(TESTER, type(upload).objects.get(pk=upload.pk))
    plants.work()

    source = plants.get(Source)
    plants.save(plants.get(BatchVent), batches_per_year=30_000)  # Group 1, and so a suspected change.
    furnish_control(tag, source)
    furnish_monitoring(tag, source)
    tried(
        date(2027, 4, 1),
        (plants.get(BatchVent, f"{tag} vent"), {"batches_per_year": 400}),
        name=f"{tag} change",
    )
    plants.save(Task(source=source, name=f"{tag} task", first_due=date(2027, 1, 1), owner=member))
    plants.save(ApprovalRequest(source=source, name=f"{tag} request", topic="extension", justification=tag))
    plants.save(Invitation(email=f"{tag}@example.test", role="staff"))

    sent, draft = certified(drafted(periodic(MAY_15))), drafted(periodic())
    (writer := PdfWriter()).add_blank_page(100, 100)
    writer.write(blank := io.BytesIO())
    with change(plants.Actor(tag, plants.Role.STAFF, "web", member.user)) as edits:
        certifying.submit(
            edits, sent, submitted_on=date(2026, 12, 21), recipient=tag, receipt=(f"{tag}.txt", tag.encode())
        )
        original = {"type": "notification", "sent_on": date(2001, 11, 1), "recipient": tag}
        recording.file_report(edits, (f"{tag}.pdf", tag.encode()), source=source, **original)
        edits.save(FlagAnswer(report=sent, explanation=tag, answered_on=date(2026, 12, 21), answered_by=tag))
        pdf = drafting.attach(
            edits, draft, name=f"{tag} leaks", pdf=checked(blank.getvalue()), confidential=False
        )
        decided = {"decided_on": date(2026, 12, 21), "decided_by": tag, "released": True}
        edits.save(AttachmentDecision(report=draft, name=pdf.name, file=pdf.file, **decided))
        evidence.attach(edits, source, SimpleUploadedFile(f"{tag}.txt", tag.encode()))
        tokens.issue(edits, Token(member=member, name=f"{tag} feed", expires_on=date(2027, 6, 1)))
    with patch.object(reviewing, "_queue"):  # The reports are read again once, not after each record.
        ledger.furnish(tag, source)
        more_monitoring.furnish(tag, source)
        answers.furnish(tag, source, blank.getvalue())
        for area in (continuous_vents, averaging, points, epoxy, pvc, permits, site_points, deviations):
            area.furnish(tag, source.site)
    reviewing.review_all()
    plants.work()
    Download.objects.create(title=f"{tag} download", user=member.user, asked_by=tag, role="staff")
    queue.enqueue(drafting.prepare, draft, f"{tag} job", pk=draft.pk)
