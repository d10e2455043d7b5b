from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class RecordsConfig(AppConfig):
    name = "compliance.records"

    def ready(self) -> None:
        autodiscover_modules("declarations")
