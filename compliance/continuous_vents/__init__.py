"""Continuous process vents: their TRE index, group and process changes."""
