from django.urls import path

from compliance.emissions.inventory import views as inventory
from compliance.emissions.pages import detail, downloads, overview
from compliance.emissions.site_points import views as site_points

urlpatterns = [
    path("emissions/", overview.page, name="emissions"),
    path("emissions/detail/", detail.page, name="emissions-detail"),
    path("emissions/workbook/", downloads.download, name="emissions-workbook"),
    path("monthly-operation/", site_points.month_page, name="monthly-operation"),
    path("annual-inventory/", inventory.page, name="annual-inventory"),
    path("sites/<int:pk>/inventory/", inventory.download, name="site-inventory"),
]
