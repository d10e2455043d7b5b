"""40 CFR part 63, subpart HHHHHHH: polyvinyl chloride and copolymers."""
