"""§63.1332(m)(4), (5): the inspections of averaged storage vessels and wastewater streams."""
