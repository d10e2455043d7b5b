"""What every kind of record shares: one write path, and its pages, API, history and import."""
