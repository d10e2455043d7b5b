"""Background work that is waiting, running or has failed."""

from django.core.files.storage import default_storage
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.html import escape
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from compliance.history import files
from compliance.jobs import queue
from compliance.jobs.models import Download, Job
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import MemberRequest


@require_safe
def jobs_page(request: MemberRequest) -> HttpResponse:
    context = {
        "jobs": Job.objects.defer("arguments").order_by("pk")[:200],
        "downloads": Download.objects.filter(user=request.actor.user).order_by("-pk"),
    }
    return render(request, "records/jobs.html", context)


@require_POST
def retry_job(request: MemberRequest, pk: int) -> HttpResponse:
    queue.retry(get_object_or_404(Job, pk=pk))
    return redirect(org_url("jobs"))


@require_safe
def job_progress(request: MemberRequest) -> HttpResponse:
    """For a page that awaits a job: its step, or an order to load the page again once it has ended."""
    number = request.GET.get("job", "")
    jobs = Job.objects.exclude(state=Job.State.FAILED).defer("arguments")
    if number.isdecimal() and len(number) < 19 and (job := jobs.filter(pk=number).first()):
        return HttpResponse(escape(job.step))
    return HttpResponseClientRefresh()


def _own_download(request: MemberRequest, pk: int) -> Download:
    return get_object_or_404(Download, pk=pk, user=request.actor.user)


@require_safe
def download_page(request: MemberRequest, pk: int) -> HttpResponse:
    download = _own_download(request, pk)
    job = queue.unfinished([download]).get(queue.subject_of(download))
    return render(request, "records/download.html", {"download": download, "job": job})


@require_safe
def download_file(request: MemberRequest, pk: int) -> FileResponse:
    download = _own_download(request, pk)
    if not (download.filename and default_storage.exists(download.stored_as)):  # A backup has no such files.
        raise Http404
    return files.download_open(default_storage.open(download.stored_as), download.filename)
