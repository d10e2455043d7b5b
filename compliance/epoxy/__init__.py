"""Epoxy and wet strength resin sources, subpart W."""
