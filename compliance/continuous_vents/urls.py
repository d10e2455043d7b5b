from django.urls import path

from compliance.continuous_vents.views import coefficients

urlpatterns = [path("tre-coefficients/", coefficients.table, name="tre-coefficients")]
