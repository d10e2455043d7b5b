import django.core.validators
import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("control", "0007_help_by_rule"),
        ("emissions", "0002_control_and_estimates"),
        ("plant", "0008_trains"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="EmissionEstimate",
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
                        help_text="Its tag, such as T-101.", max_length=2000, verbose_name="emission point"
                    ),
                ),
                (
                    "way",
                    models.CharField(
                        choices=[
                            ("factors", "Factors before control, times hours or throughput"),
                            ("outlet", "Factors after control, times hours or throughput"),
                            ("amounts", "Amounts emitted, entered each month"),
                        ],
                        default="factors",
                        max_length=10,
                        verbose_name="estimated by",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("lb/h", "lb/h"),
                            ("lb/ton", "lb/ton"),
                            ("lb/1,000 lb", "lb/1,000 lb"),
                            ("lb/gal", "lb/gal"),
                            ("lb/1,000 gal", "lb/1,000 gal"),
                            ("lb/million ft³", "lb/million ft³"),
                            ("kg/h", "kg/h"),
                            ("kg/Mg", "kg/Mg"),
                            ("kg/m³", "kg/m³"),
                        ],
                        max_length=20,
                        verbose_name="unit of the factors",
                    ),
                ),
                (
                    "material",
                    models.CharField(
                        blank=True,
                        help_text="Such as resin loaded, or natural gas burned.",
                        max_length=100,
                        verbose_name="throughput of",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("monitor", "Continuous monitor"),
                            ("test", "Stack test"),
                            ("balance", "Material balance"),
                            ("calculation", "Engineering calculation"),
                            ("epa_factor", "EPA emission factor"),
                            ("site_factor", "Site emission factor"),
                            ("manufacturer", "Manufacturer's specification"),
                        ],
                        help_text="It gives the inventory's method code.",
                        max_length=20,
                        verbose_name="basis",
                    ),
                ),
                (
                    "reference",
                    models.TextField(
                        help_text="The test report, publication or calculation that the figures come from.",
                        max_length=4000,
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
                "ordering": ["point"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="EstimatedPollutant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("pollutant", models.CharField(max_length=150)),
                ("factor", models.FloatField(blank=True, null=True)),
                (
                    "estimate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pollutants",
                        to="emissions.emissionestimate",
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
                "verbose_name": "pollutant",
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
            name="FacilityCodes",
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
                    "agency_id",
                    models.CharField(
                        blank=True,
                        help_text="As on your last inventory.",
                        max_length=50,
                        verbose_name="agency's facility identifier",
                    ),
                ),
                (
                    "tri_id",
                    models.CharField(blank=True, max_length=50, verbose_name="TRI facility identifier"),
                ),
                (
                    "naics",
                    models.CharField(
                        blank=True,
                        max_length=6,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[0-9]{4,6}\\Z", "A NAICS code has four to six digits."
                            )
                        ],
                        verbose_name="NAICS code",
                    ),
                ),
                ("county", models.CharField(blank=True, help_text="Its name or its code.", max_length=100)),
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
                "verbose_name": "facility identification",
                "ordering": ["site__name"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="MonthlyAmount",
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
                    "point",
                    models.CharField(
                        help_text="Its tag, such as T-101.", max_length=2000, verbose_name="emission point"
                    ),
                ),
                ("month", models.DateField(help_text="Any day of it.")),
                ("pollutant", models.CharField(max_length=150)),
                ("emitted", models.FloatField(help_text="After any control.")),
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
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="OperatingMonth",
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
                    "point",
                    models.CharField(
                        help_text="Its tag, such as T-101.", max_length=2000, verbose_name="emission point"
                    ),
                ),
                ("month", models.DateField(help_text="Any day of it.")),
                ("hours", models.FloatField(blank=True, null=True, verbose_name="operating hours")),
                ("throughput", models.FloatField(blank=True, null=True, verbose_name="volume throughput")),
                ("mass_throughput", models.FloatField(blank=True, null=True)),
                (
                    "uncontrolled_hours",
                    models.FloatField(
                        blank=True,
                        help_text="Only those that Ventbook's excursions, bypasses and pilot outages do not show.",
                        null=True,
                        verbose_name="other hours without control",
                    ),
                ),
                (
                    "idle",
                    models.BooleanField(
                        default=False,
                        help_text="It emitted nothing all month. A tank that holds liquid breathes, and is not idle.",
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
                "ordering": ["-month", "point"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="OtherSource",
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
                ("first_day", models.DateField()),
                ("last_day", models.DateField(blank=True, help_text="Empty while it lasts.", null=True)),
                ("name", models.CharField(help_text="Its tag, such as FUG-1.", max_length=150)),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("leaks", "Equipment leaks"),
                            ("fugitive", "Other fugitive source"),
                            ("wastewater", "Wastewater system"),
                            ("cooling_tower", "Cooling tower"),
                            ("tank", "Tank"),
                            ("loading", "Loading rack"),
                            ("combustion", "Combustion unit"),
                            ("vent", "Other vent"),
                        ],
                        max_length=20,
                        verbose_name="kind of source",
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=300)),
                (
                    "capture",
                    models.FloatField(
                        blank=True,
                        help_text="If this is empty, all of the gas reaches the control.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="captured, %",
                    ),
                ),
                (
                    "efficiency",
                    models.FloatField(
                        blank=True,
                        help_text="Of the gas that is captured. A device that has an efficiency on record needs none.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="control efficiency, %",
                    ),
                ),
                (
                    "efficiency_basis",
                    models.CharField(blank=True, max_length=300, verbose_name="basis of those percents"),
                ),
                (
                    "device",
                    models.ForeignKey(
                        blank=True,
                        help_text="Its excursions and bypasses then count against this source.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="control.controldevice",
                        verbose_name="control device",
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
                    "process_unit",
                    models.ForeignKey(
                        blank=True,
                        help_text="If its emissions belong in the totals of an affected source.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.processunit",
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
                "verbose_name": "other emission source",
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
            name="PointCodes",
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
                    "point",
                    models.CharField(
                        help_text="Its tag, such as V-201.", max_length=2000, verbose_name="emission point"
                    ),
                ),
                (
                    "unit_id",
                    models.CharField(blank=True, max_length=50, verbose_name="agency's unit identifier"),
                ),
                (
                    "process_id",
                    models.CharField(blank=True, max_length=50, verbose_name="agency's process identifier"),
                ),
                (
                    "scc",
                    models.CharField(
                        blank=True,
                        help_text="The source classification code, from your last inventory or EPA's list.",
                        max_length=20,
                        verbose_name="SCC",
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
                "verbose_name": "inventory identification",
                "ordering": ["point"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Stack",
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
                ("name", models.CharField(help_text="Its tag, such as S-1.", max_length=150)),
                (
                    "type",
                    models.CharField(
                        choices=[("stack", "Stack"), ("fugitive", "Fugitive")],
                        default="stack",
                        help_text="A stack is any confined air stream, such as a vent, a duct or a tank's breather. It decides the column in which the inventory gives the pounds for TRI.",
                        max_length=10,
                    ),
                ),
                (
                    "agency_id",
                    models.CharField(
                        blank=True,
                        help_text="As your permit or last inventory has it.",
                        max_length=50,
                        verbose_name="agency's identifier",
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=300)),
                ("height", models.FloatField(blank=True, help_text="Above the ground.", null=True)),
                ("diameter", models.FloatField(blank=True, help_text="Inside, at the exit.", null=True)),
                ("temperature", models.FloatField(blank=True, null=True, verbose_name="exit temperature")),
                (
                    "velocity",
                    models.FloatField(
                        blank=True,
                        help_text="Give this or the flow. With the diameter, either gives the other.",
                        null=True,
                        verbose_name="exit velocity",
                    ),
                ),
                (
                    "flow",
                    models.FloatField(
                        blank=True, help_text="At the exit temperature.", null=True, verbose_name="exit flow"
                    ),
                ),
                (
                    "latitude",
                    models.FloatField(
                        blank=True,
                        help_text="In decimal degrees.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-90),
                            django.core.validators.MaxValueValidator(90),
                        ],
                    ),
                ),
                (
                    "longitude",
                    models.FloatField(
                        blank=True,
                        help_text="In decimal degrees.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-180),
                            django.core.validators.MaxValueValidator(180),
                        ],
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
                "verbose_name": "release point",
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
            name="PointDischarge",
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
                    "share",
                    models.FloatField(
                        default=100,
                        help_text="Under 100 where the gas is split among release points.",
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="share of its emissions, %",
                    ),
                ),
                (
                    "point",
                    models.CharField(
                        help_text="Its tag, such as V-201.", max_length=2000, verbose_name="emission point"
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
                    "stack",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="emissions.stack",
                        verbose_name="release point",
                    ),
                ),
            ],
            options={
                "verbose_name": "emission point discharge",
                "ordering": ["stack__name", "point", "first_day"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="DeviceDischarge",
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
                    "share",
                    models.FloatField(
                        default=100,
                        help_text="Under 100 where the gas is split among release points.",
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="share of its emissions, %",
                    ),
                ),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="control.controldevice",
                        verbose_name="control device",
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
                    "stack",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="emissions.stack",
                        verbose_name="release point",
                    ),
                ),
            ],
            options={
                "verbose_name": "control device discharge",
                "ordering": ["stack__name", "device__name", "first_day"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="TankDescription",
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
                ("diameter", models.FloatField(blank=True, null=True)),
                ("height", models.FloatField(blank=True, null=True)),
                ("capacity", models.FloatField(blank=True, null=True)),
                (
                    "paint_factor",
                    models.FloatField(
                        blank=True,
                        help_text="Only if no choice above fits.",
                        null=True,
                        verbose_name="paint factor",
                    ),
                ),
                (
                    "diurnal_change",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, the rule's typical 20.",
                        null=True,
                        verbose_name="daily temperature change, °F",
                    ),
                ),
                (
                    "clingage_factor",
                    models.FloatField(
                        blank=True,
                        help_text="Only if no choice above fits. In barrels per 1,000 ft².",
                        null=True,
                        verbose_name="clingage factor",
                    ),
                ),
                (
                    "liquid_density",
                    models.FloatField(blank=True, null=True, verbose_name="liquid density, lb/gal"),
                ),
                (
                    "seal_factor",
                    models.FloatField(
                        blank=True,
                        help_text="Only if no choice above fits.",
                        null=True,
                        verbose_name="seal factor",
                    ),
                ),
                (
                    "column_diameter",
                    models.FloatField(
                        blank=True, help_text="Only if no choice above fits. The perimeter ÷ π.", null=True
                    ),
                ),
                (
                    "color",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("white", "White"),
                            ("aluminum", "Aluminum"),
                            ("gray", "Gray"),
                            ("black", "Black"),
                        ],
                        help_text="Table 21 to subpart G gives the liquid's temperature from this and the air's. Leave it empty for a tank that is heated, cooled or indoors.",
                        max_length=40,
                        verbose_name="tank color",
                    ),
                ),
                (
                    "ambient_temperature",
                    models.FloatField(blank=True, help_text="The site's annual average.", null=True),
                ),
                (
                    "paint",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("white_good", "White roof and shell, in good condition"),
                            ("white_poor", "White roof and shell, in poor condition"),
                            (
                                "specular_over_white_good",
                                "Specular aluminum roof, white shell, in good condition",
                            ),
                            (
                                "specular_over_white_poor",
                                "Specular aluminum roof, white shell, in poor condition",
                            ),
                            (
                                "white_over_specular_good",
                                "White roof, specular aluminum shell, in good condition",
                            ),
                            (
                                "white_over_specular_poor",
                                "White roof, specular aluminum shell, in poor condition",
                            ),
                            ("specular_good", "Specular aluminum roof and shell, in good condition"),
                            ("specular_poor", "Specular aluminum roof and shell, in poor condition"),
                            (
                                "white_over_diffuse_good",
                                "White roof, diffuse aluminum shell, in good condition",
                            ),
                            (
                                "white_over_diffuse_poor",
                                "White roof, diffuse aluminum shell, in poor condition",
                            ),
                            ("diffuse_good", "Diffuse aluminum roof and shell, in good condition"),
                            ("diffuse_poor", "Diffuse aluminum roof and shell, in poor condition"),
                            ("white_over_gray_good", "White roof, gray shell, in good condition"),
                            ("white_over_gray_poor", "White roof, gray shell, in poor condition"),
                            ("light_gray_good", "Light gray roof and shell, in good condition"),
                            ("light_gray_poor", "Light gray roof and shell, in poor condition"),
                            ("medium_gray_good", "Medium gray roof and shell, in good condition"),
                            ("medium_gray_poor", "Medium gray roof and shell, in poor condition"),
                            ("indoors", "Any paint, indoors"),
                        ],
                        help_text="Table 22 to subpart G gives the paint factor.",
                        max_length=40,
                        verbose_name="paint",
                    ),
                ),
                (
                    "shell_condition",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("light_rust", "Light rust"),
                            ("dense_rust", "Dense rust"),
                            ("gunite", "Gunite lined"),
                        ],
                        help_text="Table 23 gives the clingage factor. If you do not know, it lets you assume light rust.",
                        max_length=40,
                        verbose_name="condition of the shell",
                    ),
                ),
                (
                    "rim_seal",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("liquid_primary", "Liquid-mounted resilient seal, primary only"),
                            (
                                "liquid_secondary",
                                "Liquid-mounted resilient seal, with a rim-mounted secondary seal",
                            ),
                            ("vapor_primary", "Vapor-mounted resilient seal, primary only"),
                            (
                                "vapor_secondary",
                                "Vapor-mounted resilient seal, with a rim-mounted secondary seal",
                            ),
                            ("shoe_primary", "Metallic shoe seal on a welded vessel, primary only"),
                            (
                                "shoe_shoe_secondary",
                                "Metallic shoe seal on a welded vessel, with a shoe-mounted secondary seal",
                            ),
                            (
                                "shoe_rim_secondary",
                                "Metallic shoe seal on a welded vessel, with a rim-mounted secondary seal",
                            ),
                            ("riveted_shoe_primary", "Metallic shoe seal on a riveted vessel, primary only"),
                            (
                                "riveted_shoe_shoe_secondary",
                                "Metallic shoe seal on a riveted vessel, with a shoe-mounted secondary seal",
                            ),
                            (
                                "riveted_shoe_rim_secondary",
                                "Metallic shoe seal on a riveted vessel, with a rim-mounted secondary seal",
                            ),
                            ("liquid_shield", "Liquid-mounted resilient seal, with a weather shield"),
                            ("vapor_shield", "Vapor-mounted resilient seal, with a weather shield"),
                        ],
                        help_text="Table 26 gives the factors of an internal roof's resilient seal. Table 29 gives an external roof's, and has resilient seals only for welded vessels.",
                        max_length=40,
                        verbose_name="rim seal",
                    ),
                ),
                (
                    "column_type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("built_up", "Built-up, 9 by 7 inches"),
                            ("pipe", "Pipe, 8 inches"),
                            ("unknown", "Not known"),
                        ],
                        help_text="Table 25 gives the effective diameter.",
                        max_length=40,
                        verbose_name="type of column",
                    ),
                ),
                (
                    "deck",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("welded", "Welded"),
                            ("sheets_5", "Bolted sheets, 5 feet wide"),
                            ("sheets_6", "Bolted sheets, 6 feet wide"),
                            ("sheets_7", "Bolted sheets, 7 feet wide"),
                            ("panels_5_by_7_5", "Bolted panels, 5 by 7.5 feet"),
                            ("panels_5_by_12", "Bolted panels, 5 by 12 feet"),
                        ],
                        help_text="Table 28 gives the deck seam length factor. For an unknown bolted deck, it assumes 5-foot sheets.",
                        max_length=40,
                        verbose_name="deck construction",
                    ),
                ),
                (
                    "factor_source",
                    models.CharField(
                        blank=True,
                        help_text="Only if you enter a paint, clingage, seal or fitting factor that subpart G's tables do not print: where it comes from. Without this, such a factor gives no result.",
                        max_length=300,
                        verbose_name="source of other factors",
                    ),
                ),
                (
                    "temperature",
                    models.FloatField(
                        blank=True,
                        help_text="The liquid's average, if you choose no color.",
                        null=True,
                        verbose_name="storage temperature",
                    ),
                ),
                (
                    "atmospheric_pressure",
                    models.FloatField(blank=True, help_text="The site's average.", null=True),
                ),
                (
                    "vapor_space_height",
                    models.FloatField(
                        blank=True, help_text="The average. If empty, half the height.", null=True
                    ),
                ),
                (
                    "seal_wind_exponent",
                    models.FloatField(
                        blank=True, null=True, validators=[django.core.validators.MaxValueValidator(10)]
                    ),
                ),
                (
                    "wind_speed",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, the rule's typical 10.",
                        null=True,
                        verbose_name="wind speed, mph",
                    ),
                ),
                (
                    "columns",
                    models.FloatField(
                        blank=True,
                        help_text="0 for a self-supporting roof.",
                        null=True,
                        verbose_name="roof columns",
                    ),
                ),
                (
                    "deck_seam_factor",
                    models.FloatField(
                        blank=True,
                        help_text="Only if no choice above fits. Feet of seam for each ft² of deck.",
                        null=True,
                        verbose_name="deck seam factor",
                    ),
                ),
                (
                    "point",
                    models.CharField(
                        help_text="Its tag, such as T-101.", max_length=2000, verbose_name="emission point"
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("fixed_roof", "Fixed roof"),
                            ("internal_roof", "Internal floating roof"),
                            ("external_roof", "External floating roof"),
                        ],
                        default="fixed_roof",
                        max_length=20,
                        verbose_name="roof",
                    ),
                ),
                (
                    "mixture",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.mixture",
                        verbose_name="liquid stored",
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
                "ordering": ["point"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="TankFitting",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "construction",
                    models.CharField(
                        blank=True,
                        choices=[
                            (
                                "Either roof",
                                [
                                    ("hatch_bolted", "Access hatch, bolted cover, gasketed"),
                                    ("hatch_gasketed", "Access hatch, unbolted cover, gasketed"),
                                    ("hatch_ungasketed", "Access hatch, unbolted cover, ungasketed"),
                                    ("float_well_bolted", "Gauge float well, bolted cover, gasketed"),
                                    ("float_well_gasketed", "Gauge float well, unbolted cover, gasketed"),
                                    ("float_well_ungasketed", "Gauge float well, unbolted cover, ungasketed"),
                                    ("leg_fixed", "Roof leg, fixed"),
                                    ("vacuum_breaker_gasketed", "Vacuum breaker, gasketed"),
                                    ("vacuum_breaker_ungasketed", "Vacuum breaker, ungasketed"),
                                ],
                            ),
                            (
                                "Internal roof",
                                [
                                    ("column_well_gasketed", "Built-up column well, sliding cover, gasketed"),
                                    (
                                        "column_well_ungasketed",
                                        "Built-up column well, sliding cover, ungasketed",
                                    ),
                                    ("ladder_well_gasketed", "Ladder well, sliding cover, gasketed"),
                                    ("ladder_well_ungasketed", "Ladder well, sliding cover, ungasketed"),
                                    ("leg_adjustable", "Roof leg or hanger well, adjustable"),
                                    ("sample_pipe_gasketed", "Slotted sample pipe, sliding cover, gasketed"),
                                    (
                                        "sample_pipe_ungasketed",
                                        "Slotted sample pipe, sliding cover, ungasketed",
                                    ),
                                    (
                                        "sample_well_slit_fabric",
                                        "Sample well, slit fabric seal, 10 percent open",
                                    ),
                                    ("stub_drain", "Stub drain, 1-inch"),
                                ],
                            ),
                            (
                                "External roof",
                                [
                                    ("unslotted_pole_ungasketed", "Unslotted guide-pole well, ungasketed"),
                                    ("unslotted_pole_gasketed", "Unslotted guide-pole well, gasketed"),
                                    (
                                        "slotted_pole_ungasketed",
                                        "Slotted guide-pole well, ungasketed, without float",
                                    ),
                                    (
                                        "slotted_pole_ungasketed_float",
                                        "Slotted guide-pole well, ungasketed, with float",
                                    ),
                                    (
                                        "slotted_pole_gasketed",
                                        "Slotted guide-pole well, gasketed, without float",
                                    ),
                                    (
                                        "slotted_pole_gasketed_float",
                                        "Slotted guide-pole well, gasketed, with float",
                                    ),
                                    ("gauge_hatch_gasketed", "Gauge hatch or sample well, gasketed"),
                                    ("gauge_hatch_ungasketed", "Gauge hatch or sample well, ungasketed"),
                                    ("roof_drain_open", "Roof drain, open"),
                                    ("roof_drain_closed", "Roof drain, 90 percent closed"),
                                    ("leg_3in_pontoon", "Roof leg, 3-inch, adjustable, pontoon area"),
                                    ("leg_3in_center", "Roof leg, 3-inch, adjustable, center area"),
                                    ("leg_3in_double_deck", "Roof leg, 3-inch, adjustable, double deck"),
                                    ("leg_2_5in_pontoon", "Roof leg, 2.5-inch, adjustable, pontoon area"),
                                    ("leg_2_5in_center", "Roof leg, 2.5-inch, adjustable, center area"),
                                    ("leg_2_5in_double_deck", "Roof leg, 2.5-inch, adjustable, double deck"),
                                    ("rim_vent_gasketed", "Rim vent, gasketed"),
                                    ("rim_vent_ungasketed", "Rim vent, ungasketed"),
                                ],
                            ),
                        ],
                        max_length=40,
                    ),
                ),
                ("fitting", models.CharField(blank=True, max_length=150)),
                ("count", models.FloatField(blank=True, null=True)),
                (
                    "loss_factor",
                    models.FloatField(blank=True, null=True, verbose_name="loss factor, lb-mol/yr"),
                ),
                ("wind_factor", models.FloatField(blank=True, null=True)),
                (
                    "wind_exponent",
                    models.FloatField(
                        blank=True, null=True, validators=[django.core.validators.MaxValueValidator(10)]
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
                    "tank",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="fittings",
                        to="emissions.tankdescription",
                    ),
                ),
            ],
            options={
                "verbose_name": "deck fitting",
                "ordering": ["pk"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddConstraint(
            model_name="emissionestimate",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "site", "point"),
                name="emissions_emissionestimate_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="facilitycodes",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "site"),
                name="emissions_facilitycodes_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="monthlyamount",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "site", "point", "month", "pollutant"),
                name="emissions_monthlyamount_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="operatingmonth",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "site", "point", "month"),
                name="emissions_operatingmonth_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="othersource",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "site", "name"),
                name="emissions_othersource_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="pointcodes",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "site", "point"),
                name="emissions_pointcodes_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="stack",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "site", "name"),
                name="emissions_stack_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="pointdischarge",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "stack", "point", "first_day"),
                name="emissions_pointdischarge_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="devicedischarge",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "stack", "device", "first_day"),
                name="emissions_devicedischarge_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="tankdescription",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "site", "point"),
                name="emissions_tankdescription_key",
            ),
        ),
    ]
