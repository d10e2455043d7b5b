"""How fast Ventbook is at a real plant's sizes. docs/speed.md has the method."""
