"""The reports that a Title V permit requires. Each covers a whole site, whatever its sources' rules."""
