"""The reports of subpart JJJ, and the rule areas that write each, in order."""

from reports.areas import (
    averaging,
    batch_vents,
    continuous_vents,
    control,
    monitoring,
    points,
    precompliance,
    required_data,
)
from reports.areas.control import san
from reports.features import Outline, Precompliance, Reports

APPROVALS = Precompliance(
    citation="§63.1335(e)(3)", levels="§63.1334(c) or (d)", days_ahead=90, days_to_object=45
)
REPORTS = Reports(
    periodic=(
        san.write_reduction,
        control.write_periodic,
        batch_vents.periodic.write,
        monitoring.periodic.write,
        averaging.routine.write_periodic,
        continuous_vents.equipment_leaks.write,
        continuous_vents.periodic.write,
        points.periodic.write,
        required_data.write_periodic,
    ),
    notification=(
        control.write_notification,
        batch_vents.notification.write,
        averaging.routine.write_notification,
        continuous_vents.equipment_leaks.write,
        continuous_vents.notification.write,
        points.notification.write,
        required_data.write_notification,
    ),
    others=(
        Outline(averaging.nominal.REQUEST, averaging.nominal.write, citation="§63.1335(e)(7)(ii)"),
        Outline(averaging.plan.PLAN, averaging.plan.write, citation="§63.1335(e)(4)"),
        Outline(averaging.plan.UPDATE, averaging.plan.write, citation="§63.1335(e)(4)(iv)"),
        Outline(
            batch_vents.stand_alone.PLANNED, batch_vents.stand_alone.write, citation="§63.1335(e)(7)(iv)"
        ),
        Outline(batch_vents.stand_alone.MADE, batch_vents.stand_alone.write, citation="§63.1327(b), (c)"),
        Outline(
            monitoring.quarterly.QUARTERLY,
            san.write_reduction,
            control.write_periodic,
            monitoring.quarterly.write,
            continuous_vents.periodic.write_quarterly,
            citation="§63.1335(e)(6)(xii)",
        ),
        Outline(averaging.quarterly.QUARTERLY, averaging.quarterly.write, citation="§63.1335(e)(6)(xi)"),
        Outline(
            continuous_vents.changes.PLANNED, continuous_vents.changes.write, citation="§63.1335(e)(7)(iv)"
        ),
        Outline(continuous_vents.changes.MADE, continuous_vents.changes.write, citation=""),
        Outline(
            continuous_vents.equipment_leaks.LOST,
            continuous_vents.equipment_leaks.write_loss,
            citation="§63.1331(b)(2)",
        ),
        Outline(
            continuous_vents.sections.THRESHOLD,
            continuous_vents.sections.write_threshold,
            citation="§63.1320(b)(3)",
        ),
        Outline(
            continuous_vents.sections.SECTION_QUARTERLY,
            continuous_vents.sections.write_quarterly,
            citation="§63.1335(e)(6)(xii)",
        ),
        Outline(points.planned.PLANNED, points.planned.write, citation="§63.1335(e)(7)(iv)"),
        Outline(precompliance.PRECOMPLIANCE, precompliance.write, citation=APPROVALS.citation),
    ),
    format_1=("control", "averaging", "continuous_vents", "batch_vents"),
)

FEATURES = (REPORTS, APPROVALS)
