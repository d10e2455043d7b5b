from datetime import date

import pytest

from compliance.control.models import Level, Parameter
from compliance.monitoring import models
from compliance.obligations.models import Obligation
from reports import contents, drafting, subjects
from reports.models import Flag
from tests import plants
from tests.control import building
from tests.monitoring.oxidizer import at, batch, export, load, log, no_data, steady, vented
from tests.pages import pdf_text
from tests.reports.reporting import MAY_15, certified, drafted, periodic, submitted, wording


def cold_day(oxidizer, text):
    vented(oxidizer, f"{text} 08:00", f"{text} 10:00", run_jobs=False)
    load(export(steady(f"{text} 08:00", 2, 1390.5)))


def checks(subject):
    return {check.message: check.blocks for check in contents.gather(subject).checks}


@pytest.mark.long
def test_the_pdf_gives_averages_gaps_and_causes_and_the_workbook_every_day(oxidizer):
    cold_day(oxidizer, "2026-06-01")
    plants.save(plants.get(models.Excursion), cause="<b>Burner</b> tripped", corrective_action="Relit")
    for text in ("2026-06-02", "2026-06-03", "2026-11-16"):
        vented(oxidizer, f"{text} 08:00", f"{text} 10:00")
    load(export(steady("2026-06-02 08:00", 0.5, 1500), steady("2026-06-03 08:00", 2, 1500)))
    report = drafting.read(periodic())
    said = pdf_text(drafting.pdf.render(drafting.snapshot_of(drafting.unsaved(periodic()), report.content)))
    for expected in (
        "TO-1 had 2 excursions",
        "1,390.5 °F",
        "June 2, 2026, 08:30 CDT 1 h 30 min",
        "<b>Burner</b> tripped",
        "Days with venting 3 of 184",
    ):
        assert expected in said
    (sheet,) = (each for each in report.content.sheets if each.name == "Averages")
    assert [(row[1], row[4], row[-1]) for row in sheet.rows] == [
        ("2026-06-01", 1390.5, "Yes"),
        ("2026-06-02", 1500, "Yes"),
        ("2026-06-03", 1500, "No"),
    ]
    assert checks(periodic())["TO-1: 1 excursion needs a cause or a corrective action."] is False


def test_no_venting_on_record_is_not_reported_as_no_excursion(oxidizer):
    assert "No venting to TO-1 is on record" in wording(periodic())
    assert "had no excursion" not in wording(periodic())


def test_a_report_waits_for_the_worker_and_for_its_last_operating_day(oxidizer, clock):
    vented(oxidizer, "2026-06-01 08:00", "2026-06-01 10:00", run_jobs=False)
    assert checks(periodic())["The days of TO-1 are being recalculated."]
    plants.work()
    clock.move_to(at("2026-11-16 05:00"))
    plants.save(oxidizer.source, operating_day_starts="06:00")
    assert checks(periodic())["Not every operating day of TO-1 has ended and been judged."]


def test_later_events_leave_a_certified_report_alone_and_corrected_data_flag_it(oxidizer, quick_pdfs):
    cold_day(oxidizer, "2026-01-05")
    certified(drafted(periodic(MAY_15)))
    cold_day(oxidizer, "2026-06-01")
    assert not Flag.objects.exists()
    load(export(steady("2026-01-05 08:00", 2, 1500)))
    assert Flag.objects.get().differences


@pytest.mark.slow
def test_excursions_in_two_half_years_bring_quarterly_reports(oxidizer, clock, quick_pdfs):
    def due():
        quarterly = Obligation.objects.filter(key__startswith="quarterly", closed_on=None)
        return sorted(quarterly.values_list("due_on", flat=True))

    building.route(vent := building.vent(oxidizer.source), oxidizer)
    building.vent(oxidizer.source, "V-2")
    building.batch_trial(oxidizer, vent, on=date(2026, 12, 2))
    cold_day(oxidizer, "2026-05-15")
    assert not due()
    cold_day(oxidizer, "2026-05-16")
    assert due() == [date(2027, 4, 16), date(2027, 7, 14), date(2027, 10, 14), date(2028, 1, 14)]
    assert "on quarterly reports from November 16, 2026 to November 15, 2027" in wording(periodic())
    cold_day(oxidizer, "2026-12-01")
    assert len(due()) == 5

    clock.move_to(at("2027-02-16 09:00"))
    drafting.queue.tick.send(None)
    plants.work()
    subject = [
        each.subject for each in subjects.offers(oxidizer.source) if each.subject.type.name == "quarterly"
    ][-1]
    assert str(subject) == "Quarterly Report: TO-1, November 16, 2026 to February 15, 2027"
    said = wording(subject)
    for expected in (
        "TO-1 had 1 excursion.",
        "V-1 Batch process vent",
        "Test of 2026-12-02",
        "No process change",
    ):
        assert expected in said
    assert "V-2" not in said
    submitted(certified(drafted(subject)))
    assert due()[0] == date(2027, 7, 14)


def test_bypass_events_and_missed_inspections(oxidizer):
    plants.save(oxidizer, bypass="seal")
    log(models.BypassEvent, oxidizer, "2026-07-04 10:00", "2026-07-04 10:20", kind="key_out")
    for month in (5, 6, 7, 9, 10):
        inspection = models.SealInspection(
            device=oxidizer, inspected_on=date(2026, month, 2), inspected_by="Shift"
        )
        plants.save(inspection, intact=month != 9, description="Wire cut")
    said = wording(periodic())
    assert "July 4, 2026, 10:20 CDT 20 min Key checked out" in said
    assert "is on record for August 2026, §63.1324(e)(2)" in said
    assert "September 2, 2026 Wire cut" in said


def test_pilot_flame_and_carbon_bed(org):
    source = building.source()
    flare = building.device(source, "F-1", "flare", flare_design="steam_assisted")
    vented(flare, "2026-07-04 10:15", "2026-07-04 12:00")
    log(models.PilotOutage, flare, "2026-07-04 10:00", "2026-07-04 10:20")
    bed = building.device(source, "C-1", "carbon_adsorber")
    for measures, unit, value in (("regeneration_flow", "lb", 500), ("bed_temperature", "°F", 110)):
        parameter = plants.save(Parameter(device=bed, name=measures, measures=measures, unit=unit))
        level = Level(parameter=parameter, basis="assessment", value=value, effective_on=building.START)
        plants.save(level, rationale="Advice")
    for n, (flow, degrees) in enumerate([(500, 110), (501, 100), (400, 111), (400, None)], start=1):
        times = f"2026-07-0{n} 10:00", f"2026-07-0{n} 11:00"
        log(models.RegenerationCycle, bed, *times, regeneration_flow=flow, bed_temperature=degrees)
    said = wording(periodic())
    assert "10:20 CDT 20 min 5 min" in said
    assert "Regeneration cycles on record: 4; not met or undetermined: 3." in said
    assert "501 lb, was above the maximum 500 lb" in said
    assert not models.DeviceDay.objects.exists()


def test_malfunctions_and_pressure_releases(org):
    times = {"source": building.source(), "started": at("2026-11-01 00:30"), "ended": at("2026-11-01 02:30")}
    texts = dict.fromkeys(("equipment", "standard", "minimizing_actions", "corrective_action"), "Text")
    emitted = [plants.fill(models.ExcessEmission(pollutant="Styrene"), quantity="12 lb")]
    plants.save(models.Malfunction(method="Mass balance", **times, **texts), {"emissions": emitted})
    texts = dict.fromkeys(("nature", "cause", "method", "preventive_actions", "future_measures"), "Text")
    plants.save(models.PressureRelease(relief_device="PSV-7", **times, **texts), hap_emitted="40 lb")
    said = wording(periodic())
    for expected in ("1 failure to meet a standard", "Duration 3 h", "Styrene: 12 lb", "HAP emitted 40 lb"):
        assert expected in said
    assert "No malfunction is on record" in wording(periodic(MAY_15))


def test_a_month_without_readings_is_one_row_of_each_table(oxidizer):
    no_data(oxidizer)
    for day in (day for day in range(1, 31) if day not in (6, 7)):
        vented(oxidizer, f"2026-06-{day:02} 08:00", f"2026-06-{day:02} {10 + day % 2}:00", run_jobs=False)
    plants.work()
    (section,) = (one for one in contents.gather(periodic()).sections if one.title == "Monitoring of TO-1")
    days = "June 1–5, 8–30, 2026"
    assert [block.rows for block in section.blocks if block.type == "table"] == [
        [[days, "Firebox", "none", "minimum 1,400 °F", "No data", "Insufficient data"]],
        [[days, "Not on record", "Not on record"]],
    ]
    # 14 odd days of three hours, and 14 even days of two.
    gap = "June 1, 2026, 08:00 CDT 70 h: all the venting until June 30, 2026, 10:00 CDT"
    assert wording(periodic()).count(gap) == 1


def test_days_whose_batches_have_no_times_of_venting_share_one_row(oxidizer):
    building.route(building.vent(oxidizer.source), oxidizer)
    for day in range(1, 16, 2):
        batch(f"B-{day}", f"2026-06-{day:02} 08:00", run_jobs=False)
    plants.work()
    said = wording(periodic())
    assert said.count("no recipe timing") == 1
    assert "June 1, 2026 June 15, 2026 8 No period of venting" in said
