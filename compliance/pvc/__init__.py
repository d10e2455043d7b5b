"""PVC sources, subpart HHHHHHH."""
