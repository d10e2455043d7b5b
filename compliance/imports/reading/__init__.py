"""Files as tables of cells, and cells as numbers and times. Nothing here knows what a table holds."""
