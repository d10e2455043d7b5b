"""The pages where people decide things about batch process vents."""
