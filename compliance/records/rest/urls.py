"""The routes under /api/ that belong to no organization. They come last, as one takes any address."""

from django.urls import path, re_path

from compliance.records.rest import docs, errors

urlpatterns = [path("schema/", docs.schema, name="api-schema"), re_path("", errors.no_such_route)]
