"""Historian exports as arrays of readings, a piece at a time, so that a file can be of any length."""
