"""The records: small Django apps, each importing only those below it."""

__version__ = "0.1.0"
