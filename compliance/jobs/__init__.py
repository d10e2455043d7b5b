"""Durable background work: a row in the table is the job, and Celery only wakes a worker for it."""
