"""Reading an address's query. Every value comes from a link or a list, so an unknown one is not found."""

from collections.abc import Collection
from datetime import date

from django.http import Http404, HttpRequest

from calculations.years import Span
from compliance.emissions import listing
from compliance.emissions.pollutants import HAP, VOC, Pollutant
from compliance.plant.models import Chemical, Site


def choice(request: HttpRequest, name: str, choices: Collection[str]) -> str:
    """The first is the default."""
    if (chosen := request.GET.get(name) or next(iter(choices))) not in choices:
        raise Http404
    return chosen


def month(request: HttpRequest, name: str, site: Site) -> date | None:
    """One that has not begun at the site gives the running month."""
    try:
        asked = listing.month_in(text) if (text := request.GET.get(name)) else None
    except ValueError:
        raise Http404 from None
    return asked and min(asked, site.today().replace(day=1))


def months(request: HttpRequest, site: Site) -> Span:
    try:
        return listing.months_asked(site, month(request, "from", site), month(request, "to", site))
    except ValueError:
        raise Http404 from None


def pollutant(request: HttpRequest) -> Pollutant:
    key = request.GET.get("pollutant") or HAP.name
    if group := {HAP.name: HAP, VOC.name: VOC}.get(key):
        return group
    is_a_key = key.isascii() and key.isdigit() and len(key) < 10
    if not (is_a_key and (chemical := Chemical.everything.filter(pk=key).first())):
        raise Http404
    return Pollutant.of(chemical)
