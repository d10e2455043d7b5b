"""The rule that an affected source comes under, which decides what its staff are shown."""

from django.db import models


class Rule(models.TextChoices):
    JJJ = "JJJ", "Subpart JJJ: Group IV polymers and resins"
    W = "W", "Subpart W: epoxy and wet strength resins"
    PVC = "HHHHHHH", "Subpart HHHHHHH: PVC and copolymers"
    PART_65 = "part 65", "Part 65, subpart D: process vents"
