"""Signing in, and who belongs to which organization."""
