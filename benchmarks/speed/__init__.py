"""How fast Ventbook is at a usual size and at ten times that. docs/speed.md has the method."""
