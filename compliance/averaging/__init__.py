"""Emissions averaging, §63.1332: the plan, its points and their monthly ledger."""
