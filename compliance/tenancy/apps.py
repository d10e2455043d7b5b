from django.apps import AppConfig
from django.core import checks
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate


class TenancyConfig(AppConfig):
    name = "compliance.tenancy"

    def ready(self) -> None:
        from compliance.tenancy import row_security  # It imports models.

        connection_created.connect(row_security.watch)
        pre_migrate.connect(row_security.lift, sender=self)
        post_migrate.connect(row_security.install, sender=self)
        checks.register(row_security.check, checks.Tags.database, deploy=True)
