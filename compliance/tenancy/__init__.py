"""Organizations, people, roles, and the guard that keeps each organization to its own rows."""
