"""The fictional demo plants."""
