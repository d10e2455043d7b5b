import pkgutil
from importlib import import_module

from compliance.records.kinds import Kind, declare
from reports import areas
from reports.models import Report

for module in pkgutil.iter_modules(areas.__path__):
    import_module(f"{areas.__name__}.{module.name}")

declare(
    Kind(
        Report,
        about="Each report is a snapshot of the records, and a PDF made from that alone.",
        section="Reporting",
        fields=(),
        derived=("source", "type", "day", "pdf", "snapshot"),
        columns=("source",),
        filters=("source", "type", "day"),
        search=("source__name", "type"),
        writers=frozenset(),
    )
)
