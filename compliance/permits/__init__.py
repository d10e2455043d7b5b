"""A site's air permits, and how its emissions stand against their limits."""
