"""The append-only change log, hash-chained per organization."""
