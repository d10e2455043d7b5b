"""40 CFR part 63, subpart JJJ: Group IV polymers and resins."""
