"""Shorthand for an episode's emissions by chemical."""

from compliance.production.balances import Balances
from compliance.records.dates.days import Day


def emissions(episode, on=None):
    day = Day(on or episode.place.today())
    return Balances(day.shelf).of(day(day.shelf.get(type(episode), episode.pk)), day)


def kg_of(episode, on=None):
    found = emissions(episode, on)
    assert not found.lacking
    return {chemical.name: kg for chemical, kg in found.chemicals.items()}
