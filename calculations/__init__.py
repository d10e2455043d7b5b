"""The rules as plain Python: typed inputs in; outputs, a trace and findings out."""

VERSION = 1
"""Stored with every determination. Raise it when the same inputs would give another result."""
