from collections.abc import Mapping

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from calculations.years import Span
from compliance.emissions import choosing
from compliance.emissions.pages import asking, workbook
from compliance.history import files
from compliance.plant.models import Site
from compliance.records import query_cache, workbooks
from compliance.tenancy.roles import MemberRequest


def response(spans: Mapping[Site, Span]) -> HttpResponse:
    return files.download(workbook.content(spans), workbook.name_of(spans), workbooks.CONTENT_TYPE)


@require_safe
@query_cache.sharing()
def download(request: MemberRequest) -> HttpResponse:
    _, site = choosing.site_asked(request)
    return response({site: asking.months(request, site)} if site else {})
