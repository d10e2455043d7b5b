from django.urls import path

from compliance.emissions.inventory import views as inventory
from compliance.emissions.site_points import views as site_points

urlpatterns = [
    path("monthly-operation/", site_points.month_page, name="monthly-operation"),
    path("annual-inventory/", inventory.page, name="annual-inventory"),
    path("sites/<int:pk>/inventory/", inventory.download, name="site-inventory"),
]
