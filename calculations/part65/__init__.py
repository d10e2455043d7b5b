"""40 CFR part 65, subpart D: continuous process vents by TRE index."""
