from django.http import HttpResponse
from django.shortcuts import redirect, render

from compliance.accounts.access import reads_only
from compliance.audit import verification
from compliance.audit.checks.chain import head_fault
from compliance.audit.forms import HeadForm
from compliance.audit.models import Verification
from compliance.records.views import form_view
from compliance.tenancy.roles import MemberRequest

RUNS_SHOWN = 10


@reads_only
@form_view
def verify_page(request: MemberRequest) -> HttpResponse:
    if request.method == "POST":
        verification.request(request.actor)
        return redirect(request.path)
    finished = Verification.objects.exclude(finished_at=None)[:RUNS_SHOWN]
    head = HeadForm(request.GET or None)
    context = {
        "job": verification.under_way(),
        "runs": [(run, verification.Result.model_validate(run.result)) for run in finished],
        "head": head,
        "head_fault": head.is_valid() and head_fault(head.cleaned_data["entry"], head.cleaned_data["hash"]),
    }
    return render(request, "audit/verify.html", context)
