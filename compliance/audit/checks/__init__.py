"""The checks that every organization gets, in the order that they are reported."""

# isort: off
from compliance.audit.checks import chain, records, files, triggers

__all__ = ["chain", "files", "records", "triggers"]
