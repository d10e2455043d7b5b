"""What the fictional PVC plant is made of. Every figure is made up, and so is its permit."""

from datetime import date, datetime, time
from typing import Any

from compliance.control.models import ControlDevice, Level, Parameter
from compliance.plant.models import Chemical, Component, Mixture, ProcessUnit, Site, Source, UnitOperation
from compliance.production.models import Product, Recipe
from compliance.pvc import models as pvc
from compliance.pvc.models.episodes import PvcEpisodeChemical
from compliance.records.changes import Change
from demo.author import typed

COMPLIED, RECORDS_START, TESTED = date(2015, 4, 17), date(2026, 6, 1), date(2025, 10, 14)
CANISTERS_FITTED = date(2026, 9, 1)
PERMIT = "Fictional permit FV-0001, condition"
CYCLE_HOURS = 12
REACTORS = {"R-1": ("Pipe grade K-67", 0.0), "R-2": ("Pipe grade K-67", 4.0), "R-3": ("Film grade K-57", 7.5)}
"""Each with its recipe, and the hour of the cycle at which it is charged."""
CHEMICALS = {
    "vinyl chloride": ("75-01-4", "C2H3Cl", 62.5, "hap", (6.861, 892.76, 238.1)),
    "methanol": ("67-56-1", "CH4O", 32.04, "hap", (8.079, 1581.3, 239.65)),
    "water": ("7732-18-5", "H2O", 18.015, "water", (8.07131, 1730.63, 233.426)),
}
PARAMETERS = (
    ("TO-1", "Firebox temperature", "firebox_temperature", "TI-701.PV", "°F", (1612, 1608, 1616), 1612),
    ("SC-1", "Liquid flow", "influent_flow", "FI-711.PV", "gal/min", (121, 119, 120), 120),
    ("SC-1", "Pressure drop", "pressure_drop", "PDI-712.PV", "in. H2O", (4.1, 4.0, 3.9), 4),
    ("SC-1", "Effluent pH", "effluent_ph", "AI-713.PV", "", (8.3, 8.1, 8.2), 8.2),
)
"""Each with its values in the test's runs, and its operating limit."""
RUNS = ((53, 9.8, 2.1, 0.42, 11, 0.011), (55, 10.1, 2.6, 0.55, 14, 0.016), (52, 9.6, 1.9, 0.38, 12, 0.013))


def describe(edits: Change) -> None:
    site = edits.save(Site(name="Bayou Works (fictional)", time_zone="America/Chicago", units="us"))
    source = Source(
        site=site, name="Suspension PVC", rule="HHHHHHH", age="existing", permit="FV-0001 (fictional)"
    )
    source.compliance_date, source.records_start = COMPLIED, RECORDS_START
    unit = edits.save(ProcessUnit(source=edits.save(source), name="PVCPU 1"))
    oxidizer, scrubber, canisters = (
        edits.save(ControlDevice(source=source, name=name, type=kind, description=about, first_day=since))
        for name, kind, about, since in (
            ("TO-1", "thermal_oxidizer", "Vent gas oxidizer", COMPLIED),
            ("SC-1", "acid_gas_scrubber", "Caustic scrubber after TO-1", COMPLIED),
            ("CA-1", "canister_adsorber", "Two carbon drums on the sample station", CANISTERS_FITTED),
        )
    )
    chemicals = _chemicals(edits)

    def vent(
        operation: str, name: str, ppmv: int = 0, device: ControlDevice = oxidizer, **more: Any
    ) -> pvc.PvcVent:
        place = edits.save(UnitOperation(process_unit=unit, name=operation))
        gas = [typed(pvc.PvcVentGas(chemical=chemicals["vinyl chloride"]), concentration=f"{ppmv} ppmv")]
        lines: dict[str, list[Any]] = {
            "gas": gas if ppmv else [],
            "later_devices": [pvc.LaterDevice(device=scrubber)] * (device == oxidizer),
        }
        record = pvc.PvcVent(unit_operation=place, name=name, device=device, first_day=device.first_day)
        return edits.save(typed(record, **more), lines)

    product, episodes, schedule = edits.save(Product(name="PVC homopolymer")), _episodes(edits, chemicals), []
    for reactor, (grade, hour) in REACTORS.items():
        own = vent(reactor, reactor.replace("R", "V"), type="batch")
        recipe = edits.save(Recipe(unit_operation=own.unit_operation, product=product, name=grade))
        for episode in episodes:
            monomer = PvcEpisodeChemical(chemical=chemicals["vinyl chloride"], percent=100)
            composition = {"composition": [monomer] if "assessed_emissions" in episode else []}
            edits.save(typed(pvc.PvcEpisode(vent=own, recipe=recipe), **episode), composition)
        timing = {"starts_at": f"{hour:g} h", "batches": 2, "every": f"{CYCLE_HOURS} h"}
        schedule.append(typed(pvc.ScheduledBatch(recipe=recipe), **timing))
    measured = "Methods 2 and 18, after the recovery condenser (fictional)."
    vent("C-10", "V-10", 30_000, type="continuous", flow="40 scfm", basis="measured", documentation=measured)
    rated = "The hood fan's rating, and a balance on the samples (fictional)."
    sample_hood = {"type": "miscellaneous", "flow": "15 scfm", "basis": "assessed", "documentation": rated}
    vent("S-20", "V-20", 400, canisters, **sample_hood)
    for device in (oxidizer, canisters):
        edits.save(pvc.VentClassification(device=device, type="pvc_only", effective_on=device.first_day))
    permitted = pvc.PvcLimit(source=source, pollutant="vinyl_chloride", value=5.0, effective_on=COMPLIED)
    permitted.reference = f"{PERMIT} 4.2"
    edits.save(permitted)
    rationale = (
        "All three reactors at their shortest cycle, 12 hours, as closely staggered as charging allows."
    )
    profile = pvc.PvcProfile(device=oxidizer, name="Three reactors", first_day=COMPLIED, rationale=rationale)
    _test(edits, edits.save(profile, {"schedule": schedule}), {"TO-1": oxidizer, "SC-1": scrubber})
    _canisters(edits, canisters, chemicals["vinyl chloride"])


def _chemicals(edits: Change) -> dict[str, Chemical]:
    found = {"PVC": edits.save(Chemical(name="PVC", molecular_weight=70_000, role="solid"))}
    for name, (cas, formula, weight, role, (a, b, c)) in CHEMICALS.items():
        chemical = Chemical(name=name, cas=cas, formula=formula, molecular_weight=weight, role=role)
        chemical.antoine_a, chemical.antoine_b, chemical.antoine_c = a, b, c
        chemical.antoine_units, chemical.property_source = "log10 mmHg °C", "Constants for the demo only"
        found[name] = edits.save(chemical)
    return found


def _episodes(edits: Change, chemicals: dict[str, Chemical]) -> list[dict[str, Any]]:
    def mixture(name: str, percents: dict[str, float]) -> Mixture:
        lines = {key: Component(chemical=chemicals[key], percent=share) for key, share in percents.items()}
        typed(lines["vinyl chloride"], henry="1500 atm")
        return edits.save(Mixture(name=name, documentation="Fictional."), {"components": [*lines.values()]})

    charge = mixture("Recycled water", {"water": 97.98, "methanol": 2, "vinyl chloride": 0.02})
    slurry = mixture("Slurry after recovery", {"water": 64.97, "PVC": 35, "vinyl chloride": 0.03})
    heel = mixture("Rinse heel", {"water": 99.99, "vinyl chloride": 0.01})
    air = {"pressure": "14.7 psia", "temperature": "95 °F"}
    leak = {
        "pressure": "9 psia",
        "temperature": "90 °F",
        "gas_rate": "15 lb/h",
        "gas_molecular_weight": 28.97,
    }
    blow = {"temperature": "130 °F", "volume": "2500 gal", "pressure": "45 psia", "final_pressure": "16 psia"}
    purge = {"volume": "12000 gal", "purge_rate": "60 acfm"}
    balance = {
        "assessed_emissions": "30 lb",
        "ground": "no_equation",
        "approval": "Agency letter of October 2, 2014 (fictional)",
        "documentation": "A balance around the recovery condenser while inerts are bled off (fictional).",
    }
    steps: list[tuple[str, str, int, int, dict[str, Any]]] = [
        ("Charge", "vapor_displacement", 0, 30, air | {"mixture": charge, "volume": "6000 gal"}),
        ("Evacuate", "vacuum", 35, 40, leak | {"mixture": charge}),
        ("Bleed inerts", "engineering_assessment", 180, 150, balance),
        ("Blow down", "depressurization", 450, 45, blow | {"mixture": slurry}),
        ("Purge", "empty_vessel_purge", 600, 50, air | purge | {"mixture": heel}),
    ]
    return [
        {"name": name, "type": kind, "starts_after": f"{start} min", "duration": f"{minutes} min", **inputs}
        for name, kind, start, minutes, inputs in steps
    ]


def _test(edits: Change, profile: pvc.PvcProfile, devices: dict[str, ControlDevice]) -> None:
    test = pvc.PvcTest(
        device=profile.device,
        name="Five-year test of 2025",
        vents="combined",
        worst_case="highest_load",
        profile=profile,
        starts_on=TESTED,
        completed_on=TESTED,
        plan_approved_on=date(2025, 9, 12),
        conditions="Each run spans the profile's worst-case hour, with the stripper at its full rate "
        "(fictional).",
        methods="Methods 25A, 18, 26A and 23 at the stack after SC-1; Method 3A for oxygen.",
        quality_assurance="The tester's QA plan, with audit samples (fictional).",
        supplemental_gas=True,
    )
    edits.save(test)
    values = {}
    for device, name, measures, tag, unit, runs, limit in PARAMETERS:
        parameter = edits.save(
            Parameter(device=devices[device], name=name, measures=measures, tag=tag, unit=unit)
        )
        rationale = f"The average over the runs of “{test}”, in which the emission limits were met."
        edits.save(Level(parameter=parameter, value=limit, effective_on=TESTED, rationale=rationale))
        values[parameter] = runs
    for n, (load, oxygen, hydrocarbons, vinyl_chloride, acid, dioxins) in enumerate(RUNS):
        run = typed(
            pvc.PvcRun(test=test, name=f"Run {n + 1}"),
            duration="60 min",
            inlet_load=f"{load} lb/h",
            oxygen_percent=oxygen,
            hydrocarbons=f"{hydrocarbons} ppmv",
            vinyl_chloride=f"{vinyl_chloride} ppmv",
            hydrogen_chloride=f"{acid} ppmv",
            dioxins=dioxins,
        )
        readings = [pvc.PvcRunValue(parameter=parameter, value=runs[n]) for parameter, runs in values.items()]
        edits.save(run, {"readings": readings})


def _canisters(edits: Change, device: ControlDevice, vinyl_chloride: Chemical) -> None:
    fitted = datetime.combine(CANISTERS_FITTED, time(7), device.place.zone)
    edits.save(typed(pvc.CanisterSystem(device=device, installed=fitted), volume="55 gal"))
    outlet = edits.save(Parameter(device=device, name="Breakthrough", measures="breakthrough", unit="ppmv"))
    edits.save(Level(parameter=outlet, value=5, effective_on=CANISTERS_FITTED, rationale=f"{PERMIT} 4.2."))
    profile = typed(
        pvc.PvcProfile(device=device, name="Sample hood at full draft", method="capture"),
        first_day=CANISTERS_FITTED,
        maximum_flow="20 scfm",
        rationale="The fan's rating, at the concentration that trips the hood's alarm (fictional).",
    )
    gas = typed(pvc.CapacityGas(chemical=vinyl_chloride), concentration="1000 ppmv")
    edits.save(profile, {"capacity_gas": [gas]})
    edits.save(
        pvc.PvcTest(
            device=device,
            name="Initial test",
            vents="continuous",
            profile=profile,
            starts_on=date(2027, 2, 24),
            conditions="Samples are drawn without pause throughout each run (fictional).",
            methods="Methods 25A, 18, 26A and 23 after the second drum.",
            quality_assurance="The tester's QA plan, with audit samples (fictional).",
        )
    )
    edits.save(
        pvc.OperatingChange(
            source=device.source,
            name="Sample station on carbon",
            type="process",
            starts_on=CANISTERS_FITTED,
            description="A hood was added over the slurry sample station, venting to CA-1 (fictional).",
            verification="It adds vent V-20 and changes nothing that goes to TO-1.",
            profile=profile,
        )
    )
