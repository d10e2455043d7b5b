"""The site that a page about one site is for."""

from django.http import Http404, HttpRequest

from compliance.plant.models import Site


def site_asked(request: HttpRequest) -> tuple[list[Site], Site | None]:
    """The organization's sites, and the one that `?site=` names, or else the first."""
    sites = list(Site.objects.all())
    if not (key := request.GET.get("site")):
        return sites, next(iter(sites), None)
    if not (site := next((site for site in sites if str(site.pk) == key), None)):
        raise Http404
    return sites, site
