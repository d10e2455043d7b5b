import django.core.validators
import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("control", "0007_help_by_rule"),
        ("emissions", "0001_ledger"),
        ("monitoring", "0006_kept_exports_and_their_gaps"),
        ("plant", "0008_trains"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ClosedMonth",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("retired_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("month", models.DateField(help_text="Any day of it.")),
                (
                    "note",
                    models.CharField(
                        blank=True,
                        help_text="If it was closed before, say why its figures have changed.",
                        max_length=500,
                    ),
                ),
                ("hap_emitted", models.FloatField(default=0, editable=False, verbose_name="HAP emitted")),
                ("voc_emitted", models.FloatField(default=0, editable=False, verbose_name="VOC emitted")),
                ("has_gaps", models.BooleanField(default=False, editable=False, verbose_name="had gaps")),
                ("figures", models.JSONField(blank=True, default=list, editable=False)),
                (
                    "organization",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tenancy.organization",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="plant.site"
                    ),
                ),
            ],
            options={
                "ordering": ["-month", "-pk"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="CondenserExit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("retired_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(blank=True, help_text="Empty while it lasts.", null=True)),
                (
                    "temperature",
                    models.FloatField(
                        help_text="The highest at which the gas usually leaves.",
                        verbose_name="exit temperature",
                    ),
                ),
                (
                    "pressure",
                    models.FloatField(
                        blank=True,
                        help_text="Absolute. If empty, one atmosphere.",
                        null=True,
                        verbose_name="exit pressure",
                    ),
                ),
                (
                    "miscible",
                    models.BooleanField(
                        default=False,
                        help_text="As alcohols and acetone do.",
                        verbose_name="the condensate mixes with water",
                    ),
                ),
                (
                    "basis",
                    models.TextField(help_text="Where the exit temperature comes from.", max_length=2000),
                ),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="control.controldevice",
                        verbose_name="condenser",
                    ),
                ),
                (
                    "organization",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tenancy.organization",
                    ),
                ),
            ],
            options={
                "verbose_name": "condenser exit condition",
                "ordering": ["device__name", "-first_day"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "device", "first_day"),
                        name="emissions_condenserexit_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="OpeningBalance",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("retired_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("point", models.CharField(help_text="Its tag, such as V-201.", max_length=400)),
                (
                    "month",
                    models.DateField(
                        help_text="Any day of it. For the month in which the records start, give only the days before them."
                    ),
                ),
                (
                    "pollutant",
                    models.CharField(
                        help_text="A chemical, HAP or VOC. A total of HAP or VOC includes the chemicals that you also enter.",
                        max_length=150,
                    ),
                ),
                ("emitted", models.FloatField(help_text="Zero records that there was none.")),
                (
                    "uncontrolled",
                    models.FloatField(
                        blank=True, help_text="Before control. If empty, as emitted.", null=True
                    ),
                ),
                (
                    "reference",
                    models.CharField(
                        blank=True,
                        help_text="Where it comes from, such as the earlier spreadsheet.",
                        max_length=300,
                    ),
                ),
                (
                    "organization",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tenancy.organization",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="plant.site"
                    ),
                ),
            ],
            options={
                "ordering": ["-month", "point", "pollutant"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "site", "point", "pollutant", "month"),
                        name="emissions_openingbalance_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="PartialControl",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("retired_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("started", models.DateTimeField(help_text="On the site's clock.")),
                ("ended", models.DateTimeField()),
                (
                    "percent",
                    models.FloatField(
                        help_text="The device never earns more than its usual efficiency.",
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="efficiency in that time, %",
                    ),
                ),
                (
                    "basis",
                    models.TextField(
                        help_text="The measurements or the calculation that show it.", max_length=2000
                    ),
                ),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="control.controldevice",
                    ),
                ),
                (
                    "organization",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tenancy.organization",
                    ),
                ),
            ],
            options={
                "verbose_name": "period of partial control",
                "verbose_name_plural": "periods of partial control",
                "ordering": ["-started"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "device", "started"),
                        name="emissions_partialcontrol_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="ReleasedChemical",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("retired_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("mass", models.FloatField(verbose_name="mass released")),
                (
                    "chemical",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="plant.chemical"
                    ),
                ),
                (
                    "organization",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tenancy.organization",
                    ),
                ),
                (
                    "release",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="monitoring.pressurerelease",
                    ),
                ),
            ],
            options={
                "ordering": ["-release__started", "chemical__name"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "release", "chemical"),
                        name="emissions_releasedchemical_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="StatedEfficiency",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("retired_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(blank=True, help_text="Empty while it lasts.", null=True)),
                (
                    "percent",
                    models.FloatField(
                        help_text="Capture and removal together.",
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="efficiency, %",
                    ),
                ),
                (
                    "pollutant",
                    models.CharField(
                        blank=True,
                        help_text="If empty, every organic. An inorganic, such as hydrogen chloride, needs its own.",
                        max_length=150,
                        verbose_name="chemical",
                    ),
                ),
                (
                    "basis",
                    models.TextField(
                        help_text="The guarantee, design evaluation or permit.", max_length=2000
                    ),
                ),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="control.controldevice",
                    ),
                ),
                (
                    "organization",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tenancy.organization",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "stated efficiencies",
                "ordering": ["device__name", "pollutant", "-first_day"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "device", "pollutant", "first_day"),
                        name="emissions_statedefficiency_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
    ]
