"""Running an installation: its health, its answers to faults, and its backups."""
