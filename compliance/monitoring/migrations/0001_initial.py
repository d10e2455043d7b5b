import django.core.validators
import django.db.models.deletion
import django.db.models.manager
import django.utils.timezone
from django.db import migrations, models

import compliance.history.documents
import compliance.history.files


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("control", "0001_initial"),
        ("plant", "0001_initial"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="DataFile",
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
                ("name", models.CharField(max_length=210, verbose_name="file name")),
                (
                    "file",
                    compliance.history.files.FileField(
                        editable=False, max_length=64, verbose_name="SHA-256 of the file"
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=2000)),
                ("loaded_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="loaded")),
                ("loaded_by", models.TextField()),
                ("first_reading", models.DateTimeField()),
                ("last_reading", models.DateTimeField()),
                ("readings", models.PositiveBigIntegerField()),
                ("missing", models.PositiveBigIntegerField(verbose_name="marked bad")),
                ("replaced", models.PositiveBigIntegerField(verbose_name="earlier readings replaced")),
                ("digest", models.CharField(max_length=64, verbose_name="SHA-256 of the stored readings")),
                ("outcome", compliance.history.documents.DocumentField(default=dict, editable=False)),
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
                "verbose_name": "monitoring file",
                "ordering": ["-pk"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Malfunction",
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
                    "method",
                    models.TextField(
                        help_text="How the quantity emitted was found.",
                        max_length=4000,
                        verbose_name="method of the estimate",
                    ),
                ),
                ("equipment", models.CharField(max_length=300, verbose_name="affected equipment")),
                (
                    "standard",
                    models.CharField(
                        help_text="Its paragraph.", max_length=300, verbose_name="standard not met"
                    ),
                ),
                (
                    "minimizing_actions",
                    models.TextField(max_length=4000, verbose_name="actions to minimize emissions"),
                ),
                ("corrective_action", models.TextField(max_length=4000)),
                (
                    "device",
                    models.ForeignKey(
                        blank=True,
                        help_text="If it concerns one, so that the device's quarterly reports have it too.",
                        null=True,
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
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.source",
                        verbose_name="affected source",
                    ),
                ),
            ],
            options={
                "ordering": ["-started"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="ExcessEmission",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("pollutant", models.CharField(max_length=150)),
                ("quantity", models.FloatField(verbose_name="quantity over the limit")),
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
                    "malfunction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="emissions",
                        to="monitoring.malfunction",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="MonitorOutage",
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
                    "kind",
                    models.CharField(
                        choices=[
                            ("breakdown", "Breakdown"),
                            ("repair", "Repair"),
                            ("calibration", "Calibration check"),
                            ("adjustment", "Zero or high-level adjustment"),
                            ("other", "Not operating for another reason"),
                        ],
                        help_text="The first four take readings out of the average. Under §63.1334(f) they come out of the operating time too.",
                        max_length=20,
                    ),
                ),
                ("description", models.TextField(blank=True, max_length=2000)),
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
                (
                    "parameter",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave this empty if all the device's monitors were out.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="control.parameter",
                    ),
                ),
            ],
            options={
                "ordering": ["-started"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="PilotOutage",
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
                ("description", models.TextField(blank=True, max_length=2000)),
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
                "verbose_name": "pilot flame outage",
                "ordering": ["-started"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="PressureRelease",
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
                    "method",
                    models.TextField(
                        help_text="How the quantity emitted was found.",
                        max_length=4000,
                        verbose_name="method of the estimate",
                    ),
                ),
                (
                    "relief_device",
                    models.CharField(
                        help_text="Its number, as in the list of relief devices.", max_length=300
                    ),
                ),
                ("nature", models.TextField(help_text="What was released, and how.", max_length=2000)),
                ("cause", models.TextField(max_length=2000)),
                ("hap_emitted", models.FloatField(verbose_name="total HAP emitted")),
                (
                    "preventive_actions",
                    models.TextField(max_length=4000, verbose_name="actions taken to prevent it"),
                ),
                (
                    "future_measures",
                    models.TextField(max_length=4000, verbose_name="measures against future releases"),
                ),
                (
                    "disk_replaced_on",
                    models.DateField(
                        blank=True,
                        help_text="Within 5 days, §63.1331(a)(9)(ii)(B).",
                        null=True,
                        verbose_name="rupture disk replaced",
                    ),
                ),
                (
                    "delay_of_repair",
                    models.TextField(
                        blank=True,
                        help_text="Why §63.171 allows longer than 5 days, if it does.",
                        max_length=2000,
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
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.source",
                        verbose_name="affected source",
                    ),
                ),
            ],
            options={
                "ordering": ["-started"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="QuarterlyRequest",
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
                (
                    "first_day",
                    models.DateField(help_text="The first report is for the quarter that holds this day."),
                ),
                ("reference", models.CharField(help_text="The letter or order.", max_length=300)),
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
                "ordering": ["-first_day"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="RegenerationCycle",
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
                    "regeneration_flow",
                    models.FloatField(
                        blank=True,
                        help_text="In the unit of the monitored parameter. A cycle without it is reported.",
                        null=True,
                        verbose_name="total flow, or pressure",
                    ),
                ),
                (
                    "bed_temperature",
                    models.FloatField(
                        blank=True,
                        help_text="After regeneration and within 15 minutes of any cooling, in the parameter's unit.",
                        null=True,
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
                "ordering": ["-started"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="ReliefDevice",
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
                ("name", models.CharField(help_text="Its identification number.", max_length=150)),
                (
                    "description",
                    models.CharField(blank=True, max_length=300, verbose_name="what it protects"),
                ),
                (
                    "service",
                    models.CharField(choices=[("gas", "Gas or vapor"), ("liquid", "Liquid")], max_length=10),
                ),
                ("rupture_disk", models.BooleanField(default=False, verbose_name="has a rupture disk")),
                (
                    "routed_to",
                    models.CharField(
                        blank=True,
                        help_text="The control device, process or drain that takes all its releases, §63.1331(a)(9)(iv).",
                        max_length=300,
                    ),
                ),
                (
                    "release_monitor",
                    models.CharField(
                        blank=True,
                        help_text="Otherwise, what detects, times and announces a release, §63.1331(a)(9)(iii)(A).",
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
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.source",
                        verbose_name="affected source",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="ReliefReading",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("read_on", models.DateField()),
                ("background_ppm", models.FloatField(verbose_name="background, ppm")),
                ("highest_ppm", models.FloatField(verbose_name="highest reading, ppm")),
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
                        related_name="readings",
                        to="monitoring.pressurerelease",
                    ),
                ),
            ],
            options={
                "verbose_name": "Method 21 reading",
                "ordering": ["pk"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="SealInspection",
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
                ("inspected_on", models.DateField()),
                ("inspected_by", models.CharField(max_length=150)),
                (
                    "intact",
                    models.BooleanField(default=True, verbose_name="seal intact and valve not diverting"),
                ),
                ("description", models.TextField(blank=True, max_length=2000, verbose_name="what was found")),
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
                "ordering": ["-inspected_on"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="VentingPeriod",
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
                    "batch",
                    models.CharField(
                        blank=True,
                        help_text="Name a logged batch, and its periods here take the place of its recipe's timing.",
                        max_length=100,
                    ),
                ),
                (
                    "episode",
                    models.CharField(
                        blank=True, help_text="Its name, if it has a level of its own.", max_length=150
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
                "ordering": ["-started"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="BypassEvent",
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
                    "kind",
                    models.CharField(
                        choices=[
                            ("diversion", "Diverted from the device"),
                            ("indicator_out", "Flow indicator not operating"),
                            ("seal_broken", "Seal Broken"),
                            ("valve_moved", "Damper or valve position changed"),
                            ("key_out", "Key checked out"),
                        ],
                        max_length=20,
                    ),
                ),
                ("description", models.TextField(blank=True, max_length=2000)),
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
                "ordering": ["-started"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "device", "kind", "started"),
                        name="monitoring_bypassevent_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Block",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.IntegerField()),
                ("content", models.BinaryField()),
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
                    "parameter",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="control.parameter",
                    ),
                ),
                (
                    "data_file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="blocks",
                        to="monitoring.datafile",
                    ),
                ),
            ],
            options={
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(fields=("parameter", "day", "data_file"), name="one_block")
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="DeviceDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("idle", "No venting"),
                            ("within", "No excursion"),
                            ("open", "Not shown to comply"),
                            ("excursion", "Excursion"),
                        ],
                        max_length=10,
                    ),
                ),
                ("vented_minutes", models.FloatField()),
                ("doubts", compliance.history.documents.DocumentField(default=list)),
                ("findings", compliance.history.documents.DocumentField(default=list)),
                ("bypass", compliance.history.documents.DocumentField(default=dict)),
                ("results", compliance.history.documents.DocumentField(default=list)),
                (
                    "device",
                    models.ForeignKey(
                        db_index=False,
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
                "ordering": ["day"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [models.UniqueConstraint(fields=("device", "day"), name="one_device_day")],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="ExcludedPeriod",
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
                    "kind",
                    models.CharField(
                        choices=[
                            ("non_operation", "Non-operation that stopped the emissions"),
                            ("start_up", "Start-up"),
                            ("shutdown", "Shutdown"),
                            ("malfunction", "Malfunction"),
                        ],
                        help_text="Non-operation is not operating time. The others take readings out of a batch cycle daily average, §63.1326(e)(2)(ii). They take them out of a part 65 daily average, §65.161(b)(3).",
                        max_length=20,
                    ),
                ),
                ("reason", models.TextField(help_text="The report shows it.", max_length=2000)),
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
                "ordering": ["-started"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "device", "started"),
                        name="monitoring_excludedperiod_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Excursion",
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
                ("day", models.DateField(verbose_name="operating day")),
                ("finding", models.TextField(blank=True, verbose_name="what was found")),
                ("cause", models.TextField(blank=True, max_length=2000)),
                ("corrective_action", models.TextField(blank=True, max_length=2000)),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="excursions",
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
                "ordering": ["-day"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "device", "day"),
                        name="monitoring_excursion_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddConstraint(
            model_name="malfunction",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "source", "equipment", "started"),
                name="monitoring_malfunction_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="monitoroutage",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "device", "parameter", "started"),
                name="monitoring_monitoroutage_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="pilotoutage",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "device", "started"),
                name="monitoring_pilotoutage_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="pressurerelease",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "source", "relief_device", "started"),
                name="monitoring_pressurerelease_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="quarterlyrequest",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "device", "first_day"),
                name="monitoring_quarterlyrequest_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="regenerationcycle",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "device", "started"),
                name="monitoring_regenerationcycle_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="reliefdevice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "source", "name"),
                name="monitoring_reliefdevice_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="sealinspection",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "device", "inspected_on"),
                name="monitoring_sealinspection_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="ventingperiod",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "device", "started"),
                name="monitoring_ventingperiod_key",
            ),
        ),
        migrations.AddField(
            model_name="deviceday",
            name="breaches",
            field=compliance.history.documents.DocumentField(default=list),
        ),
        migrations.CreateModel(
            name="RequirementLapse",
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
                    "description",
                    models.TextField(
                        help_text="The report shows it.", max_length=2000, verbose_name="what was not met"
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
                "verbose_name": "operating requirement lapse",
                "ordering": ["-started"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "device", "started"),
                        name="monitoring_requirementlapse_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="CanisterExchange",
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
                ("exchanged_on", models.DateField()),
                ("description", models.TextField(blank=True, max_length=2000)),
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
                (
                    "service_life_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only if it differs from the last canister's. It holds for later ones too.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="service life, days",
                    ),
                ),
            ],
            options={
                "ordering": ["-exchanged_on"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "device", "exchanged_on"),
                        name="monitoring_canisterexchange_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
    ]
