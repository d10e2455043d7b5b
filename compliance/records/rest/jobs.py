"""Background work that is waiting, running or has failed."""

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.jobs import queue
from compliance.jobs.models import Job
from compliance.records.rest.filters import Filters, Ordering


class JobSerializer(serializers.ModelSerializer):
    class Meta:
        model = Job
        fields = read_only_fields = ["id", "title", "subject", "state", "attempts", "available_at", "error"]


class JobFilters(django_filters.FilterSet):
    state = django_filters.ChoiceFilter(choices=Job.State.choices)


class Jobs(viewsets.ReadOnlyModelViewSet):
    """Work that is still to be done. A finished job is no longer here."""

    queryset = Job.objects.defer("arguments").order_by("pk")
    serializer_class = JobSerializer
    lookup_value_converter = "int"
    filter_backends = [Filters, Ordering]
    filterset_class = JobFilters
    ordering_fields = ["id", "available_at"]

    @extend_schema(request=None, responses={202: None})
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: int) -> Response:
        """Queue a failed job again."""
        if (job := self.get_object()).state != Job.State.FAILED:
            raise serializers.ValidationError(f"Only a failed job can be retried. This one is {job.state}.")
        queue.retry(job)
        return Response(status=status.HTTP_202_ACCEPTED)
