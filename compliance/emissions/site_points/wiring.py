"""What the points that have no batches add to the ledger and the menu."""

from collections.abc import Sequence
from datetime import date

from calculations.years import DAY, Span
from compliance.averaging import models as averaging
from compliance.continuous_vents import models as vents
from compliance.emissions import control, providers
from compliance.emissions.declarations import SECTION
from compliance.emissions.lines import month_of
from compliance.emissions.site_points import declarations, listing, models, provider
from compliance.epoxy import models as resins
from compliance.plant.models import Mixture
from compliance.points import models as vessels
from compliance.records import kinds, menu
from compliance.records.dates import editing
from compliance.records.models import Record
from compliance.records.states import State

BY_THE_MONTH: tuple[type[Record], ...] = (
    models.OperatingMonth,
    models.MonthlyAmount,
    averaging.AveragingEntry,
)
FOLLOWED: tuple[type[Record], ...] = (
    *BY_THE_MONTH,
    *control.FOLLOWED,
    *(Mixture, models.EmissionEstimate, models.TankDescription),
    *(
        vents.VentEvaluation,
        vents.VentRoute,
        vents.VentMonitoringPlan,
        vents.SectionTest,
        vents.MassPerProductTest,
    ),
    *(averaging.AveragingPlan, averaging.StreamTest, averaging.WaterTest, averaging.VesselDescription),
    *(averaging.RoutineMaintenance, vessels.DeviceMaintenance),
    *(vessels.ComplianceOption, vessels.StreamDetermination, vessels.VesselDetermination),
    *(resins.ComplianceBasis, resins.StackTest, resins.StackRun),
)


def _its_month(state: State) -> Span:
    """An average's month that starts in one calendar month ends in the next."""
    first_day = date.fromisoformat(state["month"])
    return Span(first_day, month_of(first_day).end + DAY * (first_day.day > 1))


def _relied_on(records: Sequence[Record]) -> set[int]:
    """The stored descriptions of points that have a month on record. An edit then needs a day."""
    described = (models.EmissionEstimate, models.TankDescription, models.OtherSource)
    return {
        id(record)
        for record in records
        if record.pk
        and isinstance(record, described)
        and any(
            model.objects.filter(site=record.site_id, point=getattr(record, "point", str(record))).exists()
            for model in (models.OperatingMonth, models.MonthlyAmount)
        )
    }


def wire() -> None:
    kinds.declare(*declarations.KINDS)
    providers.add(providers.Provider(listing.PROVIDER, listing.at, provider.lines, FOLLOWED, listing.MODELS))
    editing.RELIANCE.append(_relied_on)
    for model in BY_THE_MONTH:
        providers.affects_only(model, _its_month)
    about = (
        "Enter a month's hours, throughputs and amounts for all continuous vents, tanks and other sources."
    )
    menu.link(SECTION, "Monthly operation", "monthly-operation", about)
