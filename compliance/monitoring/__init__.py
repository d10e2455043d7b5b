"""Monitoring data, daily averages and excursions, and the logs that go with them."""
