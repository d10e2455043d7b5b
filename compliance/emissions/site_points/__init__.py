"""The emission points that have no batches: continuous vents, tanks, wastewater and other sources."""
