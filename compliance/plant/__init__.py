"""Sites, affected sources, process units, unit operations, chemicals and mixtures."""
