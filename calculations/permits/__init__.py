"""Judging emissions against a permit's limits and the major source thresholds."""
