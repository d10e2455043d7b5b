"""Background work that is waiting, running or has failed."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from compliance.jobs import queue
from compliance.jobs.models import Job
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import MemberRequest


@require_safe
def jobs_page(request: MemberRequest) -> HttpResponse:
    return render(request, "records/jobs.html", {"jobs": Job.objects.defer("arguments").order_by("pk")[:200]})


@require_POST
def retry_job(request: MemberRequest, pk: int) -> HttpResponse:
    queue.retry(get_object_or_404(Job, pk=pk))
    return redirect(org_url("jobs"))
