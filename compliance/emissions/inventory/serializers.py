"""The inventory as JSON, for the API and the command. Masses are in kg, but for TRI's pounds."""

from typing import Any

from rest_framework import serializers

from calculations import units
from compliance.emissions.inventory.figures import NO_AGENCY_FORM, Inventory
from compliance.emissions.lines import Total
from compliance.emissions.points import Point
from compliance.emissions.pollutants import Pollutant


def _text(help_text: str = "") -> serializers.CharField:
    return serializers.CharField(allow_blank=True, allow_null=True, help_text=help_text)


def _number(help_text: str = "") -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text)


class InventoryTotal(serializers.Serializer):
    pollutant = serializers.CharField()
    emitted_kg = serializers.FloatField()
    unshown_kg = serializers.FloatField(help_text="The part that is a worst case, or control not shown.")
    at_least = serializers.BooleanField(help_text="Whether a gap leaves something out of it.")


class InventoryEmission(InventoryTotal):
    cas = _text()
    hap = serializers.BooleanField(allow_null=True)
    voc = serializers.BooleanField(allow_null=True)
    release_point = _text()
    device = _text()
    uncontrolled_kg = serializers.FloatField()
    method_code = serializers.CharField()
    operating_type = serializers.CharField()


class InventoryProcess(serializers.Serializer):
    point = serializers.CharField()
    unit = serializers.CharField()
    unit_id = _text()
    process_id = _text()
    scc = _text()
    throughput_kg = _number()
    throughput_m3 = _number()
    material = _text()
    hours = _number()
    at_least = serializers.BooleanField()
    emissions = InventoryEmission(many=True)


class InventoryReleasePoint(serializers.Serializer):
    name = serializers.CharField()
    agency_id = _text()
    type = serializers.CharField()
    height_m = _number()
    diameter_m = _number()
    temperature_k = _number()
    velocity_m_per_s = _number()
    flow_m3_per_min = _number()
    totals = InventoryTotal(many=True)


class InventoryTriRow(serializers.Serializer):
    chemical = serializers.CharField()
    cas = _text()
    fugitive_lb = serializers.FloatField()
    fugitive_basis = _text()
    stack_lb = serializers.FloatField()
    stack_basis = _text()
    at_least = serializers.BooleanField()


class InventoryGap(serializers.Serializer):
    subject = serializers.CharField()
    what = serializers.CharField()
    url = _text("The page that fills it.")
    months = serializers.ListField(child=serializers.DateField(), help_text="Empty for a missing identifier.")


class AnnualInventory(serializers.Serializer):
    notice = serializers.CharField()
    site = serializers.CharField()
    year = serializers.IntegerField()
    recalculating = serializers.BooleanField()
    totals = InventoryTotal(many=True)
    processes = InventoryProcess(many=True)
    release_points = InventoryReleasePoint(many=True)
    tri = InventoryTriRow(many=True)
    gaps = InventoryGap(many=True)


def as_json(inventory: Inventory) -> dict[str, Any]:
    tri = [
        {"chemical": row.substance.name, "cas": inventory.cas(row.substance), "at_least": row.total.at_least}
        | {
            "fugitive_lb": units.MASS.from_base(row.fugitive.kg, "lb"),
            "fugitive_basis": row.fugitive.basis_code,
        }
        | {"stack_lb": units.MASS.from_base(row.stack.kg, "lb"), "stack_basis": row.stack.basis_code}
        for row in inventory.tri
    ]
    whole = {
        "notice": NO_AGENCY_FORM,
        "site": inventory.site,
        "year": inventory.year,
        "recalculating": inventory.ledger.is_recalculating,
        "totals": [_total(*pair) for pair in inventory.totals.items()],
        "processes": [_process(inventory, point) for point in inventory.points],
        "release_points": _release_points(inventory),
        "tri": tri,
        "gaps": [*inventory.in_doubt, *inventory.missing_labels],
    }
    return dict(AnnualInventory(whole).data)


def _total(pollutant: Pollutant, total: Total) -> dict[str, Any]:
    return {"pollutant": pollutant} | {
        name: getattr(total, name) for name in ("emitted_kg", "unshown_kg", "at_least")
    }


def _process(inventory: Inventory, point: Point) -> dict[str, Any]:
    codes, done, at_least = (
        inventory.codes(point),
        inventory.activity(point),
        point.key in inventory.incomplete,
    )
    emissions = [
        {
            "pollutant": row.substance,
            "cas": inventory.cas(row.substance),
            "hap": row.substance.is_hap,
            "voc": row.substance.is_voc,
            "release_point": row.stack,
            "operating_type": row.origin,
            "at_least": at_least,
        }
        | {
            name: getattr(row, name)
            for name in ("device", "uncontrolled_kg", "emitted_kg", "unshown_kg", "method_code")
        }
        for row in inventory.emissions
        if row.point == point
    ]
    return {name: getattr(codes, name) for name in ("unit_id", "process_id", "scc")} | {
        "point": point,
        "unit": point.operation or point,
        "throughput_kg": done.mass_kg,
        "throughput_m3": done.volume_m3,
        "material": done.material,
        "hours": done.hours,
        "at_least": at_least or not done.is_complete,
        "emissions": emissions,
    }


def _release_points(inventory: Inventory) -> list[dict[str, Any]]:
    totals = {pollutant: inventory.by_stack(pollutant) for pollutant in inventory.totals}
    return [
        {
            "name": stack.name,
            "agency_id": stack.agency_id,
            "type": stack.type,
            "height_m": stack.height,
            "diameter_m": stack.diameter,
            "temperature_k": stack.temperature,
            "velocity_m_per_s": stack.exit_velocity,
            "flow_m3_per_min": stack.exit_flow,
            "totals": [_total(pollutant, own[stack]) for pollutant, own in totals.items()],
        }
        for stack in map(inventory.at_year_end, inventory.discharges.stacks)
    ]
