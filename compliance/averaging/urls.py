from django.urls import path

from compliance.averaging.views import months
from compliance.monitoring import urls  # noqa: F401 (the converter of days)

PLAN = "averaging-plans/<int:pk>/"

urlpatterns = [
    path(f"{PLAN}ledger/", months.ledger_page, name="averagingplan-ledger"),
    path(f"{PLAN}<slug:name>.svg", months.chart, name="averagingplan-chart"),
    path(f"{PLAN}months/<day:day>/", months.month_page, name="averagingplan-month"),
]
