"""Running an installation: health, backups and restoring."""
