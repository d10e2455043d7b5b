"""Storage vessels and wastewater streams in reports, §63.1335(e)(5), (6) and (7)(iv)."""

from reports.areas.points import notification, periodic, planned
