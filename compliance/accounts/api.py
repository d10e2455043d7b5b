from typing import Any

from django.db import models
from django.urls import path
from rest_framework import generics, serializers

from compliance.accounts import organizations
from compliance.accounts.access import memberships
from compliance.records.api import actor_of
from compliance.records.serializers import Strict
from compliance.tenancy.current import current_organization
from compliance.tenancy.models import Organization, User


class OrganizationSerializer(Strict, serializers.ModelSerializer):
    class Meta:
        model = Organization
        fields = ["slug", *organizations.SETTINGS]
        read_only_fields = ["slug"]


class Organizations(generics.ListAPIView):
    """The organizations that you belong to."""

    serializer_class = OrganizationSerializer

    def get_queryset(self) -> models.QuerySet[Organization]:
        assert isinstance(self.request.user, User)
        own = [member.organization_id for member in memberships(self.request.user)]
        return Organization.objects.filter(pk__in=own).order_by("slug")


class ThisOrganization(generics.RetrieveUpdateAPIView):
    serializer_class = OrganizationSerializer

    def get_object(self) -> Organization:
        return current_organization()

    def perform_update(self, serializer: Any) -> None:
        vars(serializer.instance).update(serializer.validated_data)
        organizations.update(actor_of(self.request), serializer.instance)


urlpatterns = [path("", ThisOrganization.as_view(), name="api-organization")]
