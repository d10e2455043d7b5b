"""§63.1327(a): batch process vents in the Notification of Compliance Status."""

from collections.abc import Iterator
from typing import Any

from calculations.figures import written
from calculations.jjj.assessment import DISCREPANCY_PERCENT
from calculations.jjj.determination import is_at_design_capacity
from calculations.jjj.mass_input_limit import citation_of
from calculations.jjj.provisions import Citations
from calculations.years import long_date
from compliance.batch_vents.models import BatchVent, Determination, Limitation
from compliance.batch_vents.models.episodes import SAMPLED
from compliance.batch_vents.status import VentStatus
from reports.areas.batch_vents.vents import RESULT_HEADINGS, Vents, result_cells, result_values
from reports.builder import ReportBuilder, claimed
from reports.facts.stating import field_value
from reports.facts.values import remark
from reports.snapshot import Block, Claim, Facts, Heading, Section, Table
from reports.subjects import Subject

AT_THE_LIMITATION = "At the mass input limitation"
RESPONSES = ("high_level_response", "zero_standard_deviation")


def write(subject: Subject, builder: ReportBuilder) -> None:
    report = Vents.in_service(subject, builder, subject.span)
    if report.statuses:
        report.write(_section(report))


def _section(report: Vents) -> Section:
    blocks: list[Block] = [*results_table(report, report.statuses)]
    for status in report.statuses:
        if determination := status.determination:
            own = [
                *_result(report, status, determination),
                *_limitation(report, status),
                *_recipes(report, status.vent, determination),
            ]
            blocks += [Heading(text=f"{status.vent}: {determination.status}"), *own]
            for block in own:
                block.determination = determination.pk
    return Section(title="Batch process vents", citation=f"{report.cites.reports}(a)", blocks=blocks)


def _result(report: Vents, status: VentStatus, determination: Determination) -> Iterator[Block]:
    vent, outputs = report.on_its_day(status.vent), determination.outputs
    cites, thresholds = report.cites, determination.thresholds
    rows = {"Unit operation": f"{vent.unit_operation}, {vent.unit_operation.process_unit}"}
    stated = report.builder.state("batch.determination", vent, requirement=outputs.get("requirement"))
    if "exemption" in outputs:
        rows["Group determination"] = outputs["exemption"]
    else:
        basis = BatchVent.DeterminationBasis(outputs["determination_basis"]).label
        stated.add(basis=outputs["determination_basis"], emissions_counted=outputs["basis"])
        rows[f"Basis, {cites.determination}(a)"] = (
            f"{basis}; {BatchVent.Basis(outputs['basis']).label} emissions"
        )
    rows["In force from"] = long_date(determination.effective_on)
    if determination.is_vent:
        rows["Subject to"] = outputs.get("requirement", "Not known: the determination is incomplete")
    else:
        small = f"No requirement: it emits {thresholds.vent_kg:,} kg/yr or less, {cites.definitions}"
        rows["Subject to"] = small
    if (halogen_kg := outputs.get("halogen_kg_per_year")) is not None:
        stated.add(halogenated=outputs["halogenated"], halogens_kg_per_year=halogen_kg)
        verdict = "Halogenated" if outputs["halogenated"] else "Not halogenated"
        mass = f"{written(halogen_kg, [thresholds.halogen_kg])} kg/yr of halogen atoms"
        rows[f"Halogens, {cites.determination}(h)"] = f"{verdict}: {mass}"
    of_capacity = f"Maximum design capacity, {cites.records}(a)(9)(i)"
    of_charge = f"Mass chargeable in a year, {cites.records}(a)(9)(ii)"
    if is_at_design_capacity(outputs):
        charge = outputs["planned_charge_kg"]
        stated.add(batches_a_year=outputs["batches_per_year"], design_capacity=vent.design_capacity)
        stated.add(chargeable_hap_kg=charge["hap"], chargeable_material_kg=charge["material"])
        capacity = f"{written(outputs['batches_per_year'])} batches a year. {vent.design_capacity}".strip()
        rows[of_capacity] = capacity
        chargeable = f"{written(charge['hap'])} kg of HAP, in {written(charge['material'])} kg of material"
        rows[of_charge] = chargeable
    # The mass chargeable over the capacity is a recipe's charge.
    yield Facts(rows=list(rows.items()), claims=claimed(report.recipes(vent), [of_capacity, of_charge]))


def results_table(report: Vents, statuses: list[VentStatus]) -> Iterator[Table]:
    """One table for all of some vents that have results."""
    linked_rows = [
        ([status.vent.name, determination.status, *cells], determination.pk)
        for status in statuses
        if (determination := status.determination) and "annual_emissions_kg" in status.outputs
        for cells in _results(report, status)
    ]
    if linked_rows:
        yield Table(
            caption="Group determinations",
            citation=f"{report.cites.records}(a)(3) to (6)",
            headings=["Vent", "Status", "Conditions", *RESULT_HEADINGS],
            rows=[row for row, _ in linked_rows],
            numbers=[3, 4, 5],
            row_determinations=[key for _, key in linked_rows],
            # A vent's emissions over those at its limitation are the share of the limitation that is charged.
            claims=[
                Claim(recipes=report.builder.recipes(), parts=[], rows=[place], vent=row[0])
                for place, (row, _) in enumerate(linked_rows)
                if AT_THE_LIMITATION in row
            ],
        )


def _results(report: Vents, status: VentStatus) -> list[list[str]]:
    outputs = status.outputs
    at_capacity = outputs["option"] == BatchVent.Option.DESIGN_CAPACITY
    planned = "At design capacity" if at_capacity else "At planned production"
    report.builder.state(
        "batch.result", status.vent, at_design_capacity=at_capacity, **result_values(outputs)
    )
    rows = [[f"{planned} (decides the group)", *result_cells(outputs, status.thresholds)]]
    if at_limit := status.at_limit:
        limited = at_limit | {"annual_emissions_kg": at_limit["emissions_kg"]}
        report.builder.state("batch.result_at_limitation", status.vent, **result_values(outputs | limited))
        rows.append([AT_THE_LIMITATION, *result_cells(outputs | limited, status.thresholds)])
    return rows


def limit_in_words(limitation: Limitation) -> str:
    in_si = "" if limitation.unit == "kg" else f" ({written(limitation.limit)} kg)"
    return f"{limitation.amount}{in_si} of {limitation.get_counts_display()}"


def limit_values(limitation: Limitation) -> dict[str, Any]:
    """What `limit_in_words` says, as a fact's items."""
    return {"limit": field_value(limitation, "limit"), "counts": field_value(limitation, "counts")}


def _limitation(report: Vents, status: VentStatus) -> Iterator[Block]:
    limitation, outputs, vent = status.limitation, status.outputs, status.vent
    cites, thresholds = report.cites, status.thresholds
    if limitation is None or not status.is_limited:
        return
    limit = f"{limit_in_words(limitation)} a year, from {long_date(limitation.effective_on)}"
    rows = {
        f"Batch mass input limitation, {cites.records}(d), (g)(5)": limit,
        f"Operating year, {cites.records}(g)(3)": f"Starts each {vent.source.operating_year_starts}",
    }
    stated = report.builder.state(
        "batch.limitation", vent, limitation.effective_on, **limit_values(limitation)
    )
    if terms := outputs.get("limitation"):
        citation, ceiling = citation_of(terms["purpose"], cites), written(terms["ceiling_kg"])
        purpose = f"To comply with {citation}: uncontrolled annual emissions under {ceiling} kg"
        stated.add(purpose=citation, ceiling_kg=terms["ceiling_kg"])
        rows[f"Purpose, {cites.records}(g)(1)"] = purpose
        basis = BatchVent.DeterminationBasis(outputs["determination_basis"])
        rows[f"Based on, {cites.records}(g)(2)"] = basis.label
        if basis == BatchVent.DeterminationBasis.EXPECTED_MIX:
            ceiling = (
                f"{thresholds.group_kg:,} kg"
                if terms["purpose"] == "stay_below_level"
                else f"(that mix's annual average flow in scmm + {thresholds.cutoff_intercept_scmm}) / "
                f"{thresholds.cutoff_slope} kg"
            )
            relation = (
                "Another mix complies if the mass charged is within the limitation, and the sum over "
                f"recipes of (batches × emissions per batch cycle) is under {ceiling}."
            )
            rows[f"Other mixes of products, {cites.records}(g)(4)"] = relation
    yield Facts(rows=list(rows.items()))


def _recipes(report: Vents, vent: BatchVent, determination: Determination) -> Iterator[Block]:
    """§63.1326(a)(1) and (2), and §63.1327(a)(6)."""
    highest: dict[str, dict[str, Any]] = {}
    for recipe in sorted(
        determination.outputs["recipes"],
        key=lambda recipe: (recipe["batches_per_year"] is not None, recipe["hap_charged_kg"]),
    ):
        highest[recipe["product"]] = recipe
    recipes = sorted(highest.values(), key=lambda recipe: recipe["product"])
    if "exemption" in determination.outputs or not recipes:
        return
    for recipe in recipes:
        _state_recipe(report, vent, recipe)
    yield from _recipe_tables(recipes, report.cites)
    used = [recipe for recipe in recipes if recipe["batches_per_year"] is not None]
    if any(
        (episode["method"] in SAMPLED or episode["flow_measured"])
        for recipe in used
        for episode in recipe["episodes"]
    ):
        message = (
            f"{vent} rests on measurements, so a complete test report must go with this notification, "
            f"{report.cites.general_reports}(5)(i)(A)."
        )
        report.builder.ask_to_review(message)


def _state_recipe(report: Vents, vent: BatchVent, recipe: dict[str, Any]) -> None:
    stated = report.builder.state("batch.recipe", vent, recipe["name"], product=recipe["product"])
    stated.add(hap_charged_kg=recipe["hap_charged_kg"], batches_a_year=recipe["batches_per_year"])
    if recipe["batches_per_year"] is None:
        return
    stated.add(cycle_emissions_kg=recipe["cycle_emissions_kg"])
    for episode in recipe["episodes"]:
        stated = report.builder.state("batch.episode", vent, recipe["name"], episode["name"])
        stated.add(**{name: episode[name] for name in ("method", "hours", "flow_scmm", "emissions_kg")})
        stated.add(sampled_by=remark(episode.get("sampled_by", "")))
        if method := episode.get("method_25a"):
            stated.add(**{name: method[name] for name in ("calibration_gas", *RESPONSES)})
        if "discrepancy_percent" in episode:
            basis = "ground", "test_kg", "estimate_kg", "discrepancy_percent"
            stated.add(**{name: episode[name] for name in basis})


def _figures(values: dict[str, Any], *names: str) -> list[str]:
    return ["–" if values[name] is None else written(values[name]) for name in names]


def _method(episode: dict[str, Any]) -> str:
    by = f" by {episode['sampled_by']}" if "sampled_by" in episode else ""
    by += f" of {episode['assessment_of']}" if "assessment_of" in episode else ""
    return f"{episode['method'].replace('_', ' ').capitalize()}{by}, {episode['citation']}"


def _calibrations(recipe: dict[str, Any], cites: Citations) -> Iterator[Block]:
    rows = [
        [episode["name"], method["calibration_gas"], *_figures(method, *RESPONSES)]
        for episode in recipe["episodes"]
        if (method := episode.get("method_25a"))
    ]
    if rows:
        gas = "Calibration gas, the largest organic HAP"
        yield Table(
            caption=f"Conditions of Method 25A in {recipe['name']}",
            citation=f"{cites.determination}(b)(5)(iii)",
            headings=["Episode", gas, "High-level response", "Standard deviation at zero"],
            rows=rows,
            numbers=[2, 3],
            claims=claimed([recipe["id"]]),
        )


def _recipe_tables(recipes: list[dict[str, Any]], cites: Citations) -> Iterator[Block]:
    yield Table(
        caption="Products and their highest-HAP recipes",
        citation=f"{cites.records}(a)(1)",
        headings=["Product", "Recipe", "HAP charged, kg/batch", "Batches a year in the determination"],
        rows=[
            [recipe["product"], recipe["name"], *_figures(recipe, "hap_charged_kg", "batches_per_year")]
            for recipe in recipes
        ],
        numbers=[2, 3],
        claims=[claim for recipe in recipes for claim in claimed([recipe["id"]], [recipe["product"]])],
    )
    for recipe in (recipe for recipe in recipes if recipe["batches_per_year"] is not None):
        rows = [
            [episode["name"], _method(episode), *_figures(episode, "hours", "flow_scmm", "emissions_kg")]
            for episode in recipe["episodes"]
        ]
        cycle = _figures(recipe, "cycle_emissions_kg")
        yield Table(
            caption=f"Batch emission episodes of {recipe['name']}",
            citation=f"{cites.records}(a)(2)",
            headings=["Episode", "Method", "Hours", "Flow, scmm", "Uncontrolled emissions, kg"],
            rows=[*rows, ["One batch cycle", cites.determined_by("(b)(7)", 12), "", "", *cycle]],
            numbers=[2, 3, 4],
            claims=claimed([recipe["id"]]),
        )
        yield from _calibrations(recipe, cites)
        if assessed := [episode for episode in recipe["episodes"] if "discrepancy_percent" in episode]:
            yield Table(
                caption=f"Basis for the engineering assessments in {recipe['name']}",
                citation=f"{cites.reports}(a)(6)",
                headings=["Episode", "Basis", "Test, kg", "Equations, kg", "Discrepancy, %"],
                rows=[
                    [
                        episode["name"],
                        episode["ground"],
                        *_figures(episode, "test_kg", "estimate_kg"),
                        written(episode["discrepancy_percent"], [DISCREPANCY_PERCENT]),
                    ]
                    for episode in assessed
                ],
                numbers=[2, 3, 4],
                claims=claimed([recipe["id"]]),
            )
