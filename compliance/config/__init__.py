"""Settings, root URLs, Celery and the entry point. Names the other apps only by dotted string."""
