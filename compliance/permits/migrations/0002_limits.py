import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("emissions", "0003_release_points_and_other_sources"),
        ("permits", "0001_initial"),
        ("plant", "0008_trains"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Capacity",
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
                ("dated_values", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "point",
                    models.CharField(
                        help_text="Its tag, such as V-201.", max_length=2000, verbose_name="emission point"
                    ),
                ),
                (
                    "batches_per_year",
                    models.FloatField(
                        blank=True,
                        help_text="For a batch vent: the most that its unit operation could make.",
                        null=True,
                    ),
                ),
                (
                    "pollutant",
                    models.CharField(
                        blank=True, help_text="For any other point: HAP, VOC or one chemical.", max_length=150
                    ),
                ),
                (
                    "amount",
                    models.FloatField(
                        blank=True,
                        help_text="The point's other chemicals keep their proportion to it, as in the last 12 months.",
                        null=True,
                        verbose_name="most emitted in a year",
                    ),
                ),
                ("documentation", models.TextField(help_text="How the capacity was found.", max_length=2000)),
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
                "verbose_name": "design capacity",
                "verbose_name_plural": "design capacities",
                "ordering": ["point"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "site", "point"),
                        name="permits_capacity_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="OzoneArea",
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
                ("dated_values", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "classification",
                    models.CharField(
                        choices=[
                            ("attainment", "Attainment or unclassifiable"),
                            ("marginal", "Marginal"),
                            ("moderate", "Moderate"),
                            ("serious", "Serious"),
                            ("severe", "Severe"),
                            ("extreme", "Extreme"),
                            ("transport_region", "Ozone transport region"),
                        ],
                        help_text="In a transport region, choose that unless the area is severe or extreme.",
                        max_length=20,
                    ),
                ),
                (
                    "reference",
                    models.CharField(
                        blank=True, help_text="Where the designation is stated.", max_length=300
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
                "ordering": ["site__name"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "site"),
                        name="permits_ozonearea_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="PermitLimit",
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
                ("dated_values", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "condition",
                    models.CharField(help_text="Its number in the permit, such as 4.1.", max_length=50),
                ),
                (
                    "points",
                    models.CharField(
                        blank=True,
                        help_text="Their tags, such as V-201; V-301. Leave this empty for the whole site.",
                        max_length=2000,
                    ),
                ),
                (
                    "pollutant",
                    models.CharField(
                        blank=True,
                        help_text="HAP, VOC, the name of one chemical, or “each HAP”.",
                        max_length=150,
                    ),
                ),
                (
                    "throughput",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("batches", "batches"),
                            ("product_kg", "product made"),
                            ("material_kg", "material charged"),
                            ("hap_kg", "HAP charged"),
                            ("hours", "operating hours"),
                            ("throughput", "volume throughput"),
                            ("mass_throughput", "mass throughput"),
                        ],
                        help_text="In place of a pollutant. Batches and their masses come from the batch log, and the rest from each point's monthly operation.",
                        max_length=20,
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("rolling_12_months", "rolling 12 months"),
                            ("calendar_year", "calendar year"),
                            ("month", "month"),
                            ("worst_hour", "worst hour"),
                            ("batch_average", "hourly batch average"),
                            ("batch", "per batch"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "limit",
                    models.FloatField(
                        blank=True, help_text="The mass allowed in one period, hour or batch.", null=True
                    ),
                ),
                (
                    "batches",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Only for a limit on the number of batches.",
                        null=True,
                        verbose_name="limit in batches",
                    ),
                ),
                (
                    "hours",
                    models.FloatField(
                        blank=True,
                        help_text="Only for a limit on operating hours.",
                        null=True,
                        verbose_name="limit in hours",
                    ),
                ),
                (
                    "volume",
                    models.FloatField(
                        blank=True,
                        help_text="Only for a limit on volume throughput.",
                        null=True,
                        verbose_name="limit by volume",
                    ),
                ),
                (
                    "cycle_hours",
                    models.FloatField(
                        blank=True,
                        help_text="Only if the permit fixes them. Otherwise they run from the first episode to the last.",
                        null=True,
                        verbose_name="hours in a batch cycle",
                    ),
                ),
                (
                    "counted_from",
                    models.DateField(
                        blank=True,
                        help_text="Only if the permit counts nothing from before some month.",
                        null=True,
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=2000)),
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
                    "permit",
                    models.ForeignKey(
                        blank=True,
                        help_text="The limit holds while this is in force. With none, it counts under each of the site's.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="limits",
                        to="permits.permit",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="permit_limits",
                        to="plant.site",
                    ),
                ),
                (
                    "stack",
                    models.ForeignKey(
                        blank=True,
                        help_text="To count only what leaves by one stack.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="emissions.stack",
                        verbose_name="release point",
                    ),
                ),
            ],
            options={
                "ordering": ["condition"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=(
                            "organization",
                            "site",
                            "stack",
                            "points",
                            "pollutant",
                            "throughput",
                            "basis",
                            "condition",
                        ),
                        name="permits_permitlimit_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
    ]
