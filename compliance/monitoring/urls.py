from datetime import date

from django.urls import path, register_converter

from compliance.monitoring import views


class DayConverter:
    regex = r"[12]\d{3}-\d\d-\d\d"

    def to_python(self, text: str) -> date:
        return date.fromisoformat(text)

    def to_url(self, day: date | str) -> str:
        return str(day)


register_converter(DayConverter, "day")

DAY = "control-devices/<int:pk>/days/<day:day>/"

urlpatterns = [
    path("monitoring/", views.overview, name="monitoring"),
    path("monitoring-files/load/", views.upload, name="datafile-load"),
    path("monitoring-files/<int:pk>/download/", views.download, name="datafile-download"),
    path("control-devices/<int:pk>/days/", views.device_calendar, name="controldevice-calendar"),
    path(DAY, views.day_page, name="controldevice-day"),
    path(f"{DAY}<int:number>.svg", views.chart, name="controldevice-day-chart"),
    path(f"{DAY}<int:number>.csv", views.day_readings, name="controldevice-day-readings"),
]
