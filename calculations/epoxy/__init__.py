"""40 CFR part 63, subpart W: epoxy and wet strength resins."""
