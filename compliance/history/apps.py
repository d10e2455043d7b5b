from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate

from compliance.config import database


class HistoryConfig(AppConfig):
    name = "compliance.history"

    def ready(self) -> None:
        from compliance.history import triggers  # It imports models.

        pre_migrate.connect(triggers.lift, sender=self)
        post_migrate.connect(triggers.install, sender=self)
        connection_created.connect(database.configure)
