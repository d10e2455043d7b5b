import django.core.validators
import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models

import compliance.control.regimes


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("batch_vents", "0001_initial"),
        ("plant", "0001_initial"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ControlDevice",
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
                ("name", models.CharField(help_text="Its tag, such as TO-1.", max_length=150)),
                (
                    "type",
                    models.CharField(
                        choices=compliance.control.regimes.device_types,
                        help_text="It decides what is monitored.",
                        max_length=30,
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=300)),
                (
                    "heat_input_mw",
                    models.FloatField(
                        blank=True,
                        help_text="44 MW is 150 million Btu/h.",
                        null=True,
                        verbose_name="design heat input, MW",
                    ),
                ),
                (
                    "firing",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("primary_fuel", "With or as the primary fuel"),
                            ("secondary_fuel", "As a secondary fuel"),
                            ("combustion_air", "With the combustion air"),
                        ],
                        max_length=20,
                        verbose_name="vent gas enters",
                    ),
                ),
                (
                    "flame_zone",
                    models.CharField(
                        blank=True,
                        help_text="§63.1322(d) and §63.1326(b)(4)(ii).",
                        max_length=300,
                        verbose_name="where it enters the flame zone",
                    ),
                ),
                (
                    "flare_design",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("steam_assisted", "Steam-assisted"),
                            ("air_assisted", "Air-assisted"),
                            ("non_assisted", "Non-assisted"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "works_with",
                    models.CharField(blank=True, help_text="The combustion device's tag.", max_length=150),
                ),
                (
                    "position",
                    models.CharField(
                        blank=True,
                        choices=[("after", "After combustion"), ("before", "Before combustion")],
                        max_length=10,
                    ),
                ),
                (
                    "gas_flow",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("blower", "(A) Design blower capacity"),
                            ("rcra", "(B) The method used for 40 CFR parts 264 to 266"),
                            ("plan", "(C) A gas stream flow determination plan"),
                        ],
                        help_text="§63.1324(c)(4)(ii).",
                        max_length=10,
                        verbose_name="gas flow found by",
                    ),
                ),
                (
                    "exemption",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("prior_test", "An earlier test for an EPA regulation"),
                            ("hazardous_waste_boiler", "Hazardous waste boiler or heater"),
                            ("hazardous_waste_incinerator", "Hazardous waste incinerator"),
                        ],
                        help_text="A boiler of 44 MW or more, or one that takes the gas with its primary fuel, needs no entry. See §63.1325(b).",
                        max_length=30,
                        verbose_name="exemption from testing",
                    ),
                ),
                (
                    "exemption_basis",
                    models.TextField(
                        blank=True,
                        help_text="The permit; or the earlier test, its methods, and why it still holds.",
                        max_length=4000,
                        verbose_name="basis of the exemption",
                    ),
                ),
                (
                    "assessed_efficiency",
                    models.FloatField(
                        blank=True,
                        help_text="Only for an exempt device that does not combust, §63.1325(c)(2)(iii).",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="assessed efficiency, %",
                    ),
                ),
                (
                    "bypass",
                    models.CharField(
                        choices=[
                            ("none", "No bypass line"),
                            ("flow_indicator", "Flow indicator"),
                            ("seal", "Car-seal or lock"),
                        ],
                        default="none",
                        max_length=20,
                        verbose_name="bypass line",
                    ),
                ),
                (
                    "filling_interval",
                    models.FloatField(
                        blank=True,
                        help_text="Only for a device of storage vessels whose monitoring plan is not continuous, §63.1334(f)(3)(i). Log each filling as a venting period.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="interval of readings in a filling",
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
                        related_name="control_devices",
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
            name="ContinuousEmission",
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
                ("name", models.CharField(max_length=150)),
                (
                    "hours_per_year",
                    models.FloatField(
                        validators=[django.core.validators.MaxValueValidator(8784)],
                        verbose_name="hours a year",
                    ),
                ),
                ("rate_kg_per_hour", models.FloatField(verbose_name="emissions before control, kg/h")),
                (
                    "halogen_kg_per_hour",
                    models.FloatField(
                        blank=True,
                        help_text="Needed if its gas is combusted. From 0.45 kg/h it is halogenated, §63.1322(c).",
                        null=True,
                        verbose_name="halogen atoms, kg/h",
                    ),
                ),
                (
                    "documentation",
                    models.TextField(
                        help_text="The measurement or engineering assessment, §63.1325(f)(4).",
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
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.source",
                        verbose_name="affected source",
                    ),
                ),
                (
                    "device",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty if it has none.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="control.controldevice",
                    ),
                ),
            ],
            options={
                "verbose_name": "continuous SAN vent",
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
            name="AggregateStream",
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
                ("name", models.CharField(max_length=150)),
                (
                    "continuous_vent",
                    models.CharField(
                        blank=True,
                        help_text="One that joins the stream, §63.1322(e)(2). A single batch vent is then enough.",
                        max_length=150,
                        verbose_name="Group 2 continuous vent",
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=300)),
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
                        related_name="aggregate_streams",
                        to="plant.source",
                        verbose_name="affected source",
                    ),
                ),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="streams",
                        to="control.controldevice",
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
            name="Parameter",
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
                ("name", models.CharField(max_length=150)),
                (
                    "measures",
                    models.CharField(
                        choices=compliance.control.regimes.measures,
                        help_text="One that §63.1324(c) does not name for the device needs approval, §63.1324(d).",
                        max_length=30,
                    ),
                ),
                (
                    "tag",
                    models.CharField(
                        blank=True,
                        help_text="As exports name it, such as TI-4101.PV.",
                        max_length=150,
                        verbose_name="historian tag",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True, help_text="Of its readings and levels, such as °F.", max_length=30
                    ),
                ),
                (
                    "bound",
                    models.CharField(
                        blank=True,
                        choices=[("minimum", "Minimum"), ("maximum", "Maximum")],
                        max_length=10,
                        verbose_name="level is a",
                    ),
                ),
                (
                    "calculation",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("difference", "The first input less the second"),
                            ("ratio", "The first input divided by the second"),
                        ],
                        help_text="Only if it has no tag, and comes from other parameters of the device.",
                        max_length=10,
                        verbose_name="calculated as",
                    ),
                ),
                (
                    "first_input",
                    models.CharField(blank=True, help_text="That parameter's name.", max_length=150),
                ),
                (
                    "second_input",
                    models.CharField(blank=True, help_text="That parameter's name.", max_length=150),
                ),
                (
                    "divisor",
                    models.FloatField(
                        blank=True,
                        help_text="In place of the second input, such as the design blower capacity.",
                        null=True,
                        verbose_name="or a fixed divisor",
                    ),
                ),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="parameters",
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
                "verbose_name": "monitored parameter",
                "ordering": ["device__name", "name"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="PerformanceTest",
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
                    "largest_hap",
                    models.CharField(
                        blank=True,
                        help_text="By volume in the emissions.",
                        max_length=150,
                        verbose_name="largest organic HAP",
                    ),
                ),
                (
                    "high_level_response",
                    models.FloatField(blank=True, null=True, verbose_name="high-level response"),
                ),
                (
                    "zero_deviation",
                    models.FloatField(
                        blank=True,
                        help_text="On the most sensitive scale.",
                        null=True,
                        verbose_name="standard deviation at zero",
                    ),
                ),
                ("name", models.CharField(max_length=150)),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("batch", "Batch episodes"),
                            ("aggregate", "Aggregate batch vent stream"),
                            ("continuous", "Continuous process vent"),
                            ("halogen", "Halogens"),
                            ("flare", "Flare demonstration"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "starts_on",
                    models.DateField(
                        help_text="The agency needs 30 days' notice. See §63.1333(a)(4).",
                        verbose_name="starts",
                    ),
                ),
                (
                    "first_scheduled_on",
                    models.DateField(
                        blank=True,
                        help_text="Only if it was delayed after notice was given.",
                        null=True,
                        verbose_name="first scheduled for",
                    ),
                ),
                (
                    "completed_on",
                    models.DateField(
                        blank=True,
                        help_text="Its result counts from this day, and is due 60 days later.",
                        null=True,
                        verbose_name="completed",
                    ),
                ),
                (
                    "conditions",
                    models.TextField(
                        blank=True,
                        help_text="What the process was doing, and why that is its normal, maximum representative operation. No test may be made during a malfunction. See §63.1333(a).",
                        max_length=4000,
                        verbose_name="operating conditions",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("18", "Method 18"),
                            ("25A", "Method 25A"),
                            ("26", "Method 26 or 26A"),
                            ("301", "Validated by Method 301"),
                        ],
                        max_length=5,
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        blank=True,
                        choices=[("hap", "Organic HAP"), ("toc", "TOC")],
                        help_text="If empty, organic HAP.",
                        max_length=3,
                        verbose_name="emissions counted",
                    ),
                ),
                (
                    "supplemental_air",
                    models.BooleanField(
                        default=False,
                        help_text="For continuous flow: the outlet is then corrected to 3 percent oxygen. See §63.1325(e)(3).",
                        verbose_name="supplemental combustion air",
                    ),
                ),
                (
                    "fuels_sampled",
                    models.BooleanField(
                        default=False,
                        help_text="For a boiler or process heater under 44 MW. See §63.1325(c)(1)(v).",
                        verbose_name="inlet includes the fuels",
                    ),
                ),
                (
                    "hours_per_year",
                    models.FloatField(
                        blank=True,
                        help_text="For a scrubber before combustion.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(8784)],
                        verbose_name="hours of venting a year",
                    ),
                ),
                ("flow", models.FloatField(blank=True, null=True, verbose_name="flow to the flare")),
                (
                    "tip_area_m2",
                    models.FloatField(blank=True, null=True, verbose_name="free area of the tip, m²"),
                ),
                (
                    "observed",
                    models.FloatField(
                        blank=True, help_text="By Method 22.", null=True, verbose_name="time observed"
                    ),
                ),
                (
                    "visible",
                    models.FloatField(
                        blank=True,
                        help_text="The most in any 2 consecutive hours.",
                        null=True,
                        verbose_name="emissions visible",
                    ),
                ),
                (
                    "hydrogen_percent",
                    models.FloatField(
                        blank=True,
                        help_text="With the diameter, for a non-assisted flare under §63.11(b)(6)(i).",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="hydrogen, % by volume",
                    ),
                ),
                (
                    "diameter_inches",
                    models.FloatField(blank=True, null=True, verbose_name="diameter, inches"),
                ),
                (
                    "calibration_gas",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.chemical",
                    ),
                ),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tests",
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
                "ordering": ["-starts_on", "name"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Level",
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
                    "basis",
                    models.CharField(
                        choices=compliance.control.regimes.bases,
                        default="test",
                        help_text="See §63.1334(b) to (d).",
                        max_length=30,
                    ),
                ),
                (
                    "value",
                    models.FloatField(
                        help_text="In the parameter's unit. A test's page proposes the level that it gives.",
                        verbose_name="level",
                    ),
                ),
                (
                    "episode",
                    models.CharField(
                        blank=True,
                        help_text="Its name, if it has a level of its own. Empty for all other venting, which also ends the episodes' earlier levels.",
                        max_length=150,
                        verbose_name="only for the episode",
                    ),
                ),
                (
                    "effective_on",
                    models.DateField(
                        help_text="It replaces the earlier level from this day.", verbose_name="effective"
                    ),
                ),
                (
                    "rationale",
                    models.TextField(
                        help_text="Why this level shows proper operation. See §63.1335(e)(5)(ii)(B).",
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
                    "unit_operation",
                    models.ForeignKey(
                        blank=True,
                        help_text="Wet strength resin batches have a level for each, §63.526(b). Empty for other venting.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.unitoperation",
                        verbose_name="only for the unit operation",
                    ),
                ),
                (
                    "parameter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="levels",
                        to="control.parameter",
                    ),
                ),
                (
                    "test",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="levels",
                        to="control.performancetest",
                    ),
                ),
            ],
            options={
                "verbose_name": "monitoring level",
                "ordering": ["parameter__name", "-effective_on"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="FlareGas",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("component", models.CharField(max_length=150)),
                (
                    "concentration",
                    models.FloatField(validators=[django.core.validators.MaxValueValidator(1000000)]),
                ),
                (
                    "net_heat",
                    models.FloatField(
                        validators=[django.core.validators.MaxValueValidator(10000)],
                        verbose_name="net heat of combustion, kcal/mol",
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
                    "test",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="flare_gas",
                        to="control.performancetest",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "gas combusted",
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
            name="Routing",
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
                        help_text="Under 100 where only a portion of the episode is controlled.",
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="share of its emissions, %",
                    ),
                ),
                (
                    "portion",
                    models.TextField(
                        blank=True,
                        help_text="Which portion is controlled, and how its share was found.",
                        max_length=2000,
                    ),
                ),
                (
                    "starts_after",
                    models.FloatField(
                        blank=True,
                        help_text="From the start of a batch until this venting begins. With it, the batch log gives the periods of controlled venting.",
                        null=True,
                    ),
                ),
                (
                    "duration",
                    models.FloatField(
                        blank=True,
                        help_text="Of the venting to the device. If empty, the episode's.",
                        null=True,
                    ),
                ),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="routings",
                        to="control.controldevice",
                    ),
                ),
                (
                    "episode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="routings",
                        to="batch_vents.episode",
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
                "verbose_name": "routed episode",
                "ordering": [
                    "device__name",
                    "episode__vent__name",
                    "episode__recipe__name",
                    "episode_id",
                    "first_day",
                ],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Run",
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
                    "type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("batch", "Batch episodes"),
                            ("aggregate", "Aggregate batch vent stream"),
                            ("continuous", "Continuous process vent"),
                            ("halogen", "Halogens"),
                            ("flare", "Flare demonstration"),
                        ],
                        help_text="The test's.",
                        max_length=10,
                    ),
                ),
                ("name", models.CharField(help_text="Such as Run 1, or the episode's name.", max_length=150)),
                (
                    "duration",
                    models.FloatField(
                        help_text="Of the run. For an episode, of all its venting to the device."
                    ),
                ),
                (
                    "profile",
                    models.TextField(
                        blank=True,
                        help_text="Only if part of that venting was tested: why it is representative, §63.1325(c)(1)(i)(A).",
                        max_length=4000,
                        verbose_name="emission profile",
                    ),
                ),
                (
                    "oxygen_percent",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(20.8)],
                        verbose_name="outlet oxygen, % dry",
                    ),
                ),
                (
                    "inlet_halogens",
                    models.FloatField(
                        blank=True,
                        help_text="All hydrogen halides and halogens.",
                        null=True,
                        verbose_name="inlet halogens, mg/dscm",
                    ),
                ),
                (
                    "outlet_halogens",
                    models.FloatField(blank=True, null=True, verbose_name="outlet halogens, mg/dscm"),
                ),
                (
                    "episode",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="batch_vents.episode",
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
                    "test",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="control.performancetest",
                    ),
                ),
            ],
            options={
                "verbose_name": "test run",
                "ordering": ["test_id", "pk"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="RunFlow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("side", models.CharField(choices=[("inlet", "Inlet"), ("outlet", "Outlet")], max_length=6)),
                ("flow", models.FloatField()),
                (
                    "point",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(9999),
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
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="flows", to="control.run"
                    ),
                ),
            ],
            options={
                "verbose_name": "flow",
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
            name="RunSample",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("side", models.CharField(choices=[("inlet", "Inlet"), ("outlet", "Outlet")], max_length=6)),
                (
                    "concentration",
                    models.FloatField(validators=[django.core.validators.MaxValueValidator(1000000)]),
                ),
                (
                    "point",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(9999),
                        ],
                    ),
                ),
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
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="samples", to="control.run"
                    ),
                ),
            ],
            options={
                "verbose_name": "sample",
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
            name="RunValue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("value", models.FloatField()),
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
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="control.parameter"
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="readings", to="control.run"
                    ),
                ),
            ],
            options={
                "verbose_name": "parameter value",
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
            name="StreamMember",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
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
                    "stream",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="members",
                        to="control.aggregatestream",
                    ),
                ),
                (
                    "vent",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="batch_vents.batchvent",
                    ),
                ),
            ],
            options={
                "verbose_name": "vent",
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
            name="Combination",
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
                ("continuous_vent", models.CharField(help_text="Its tag.", max_length=150)),
                (
                    "joins",
                    models.CharField(
                        choices=[
                            ("group_1", "A Group 1 continuous vent, ahead of its control device"),
                            ("recovery", "A continuous vent, ahead of its recovery device"),
                        ],
                        help_text="One that joins a Group 2 continuous vent otherwise makes an aggregate stream.",
                        max_length=10,
                        verbose_name="it joins",
                    ),
                ),
                (
                    "documentation",
                    models.TextField(
                        help_text="What shows that only equipment leaks reach the air before they join, §63.1322(e)(1)(i).",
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
                    "vent",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="batch_vents.batchvent",
                    ),
                ),
            ],
            options={
                "verbose_name": "combined batch vent",
                "ordering": ["vent__name", "first_day"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "vent", "first_day"),
                        name="control_combination_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddConstraint(
            model_name="controldevice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "source", "name"),
                name="control_controldevice_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="continuousemission",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "source", "name"),
                name="control_continuousemission_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="aggregatestream",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "source", "name"),
                name="control_aggregatestream_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="parameter",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "device", "name"),
                name="control_parameter_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="performancetest",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "device", "name"),
                name="control_performancetest_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="level",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "parameter", "episode", "unit_operation", "effective_on"),
                name="control_level_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="routing",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "device", "episode", "first_day"),
                name="control_routing_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "test", "name"),
                name="control_run_key",
            ),
        ),
        migrations.AddField(
            model_name="parameter",
            name="compressed_from",
            field=models.DateField(
                blank=True,
                help_text="Only with a system approved under §63.1335(g)(3). A stream's hour is then valid with four readings at any times in it.",
                null=True,
                verbose_name="data compression from",
            ),
        ),
        migrations.AddField(
            model_name="controldevice",
            name="operating_requirement",
            field=models.TextField(
                blank=True,
                help_text="Only for a device of storage vessels whose monitoring plan records no parameter, §63.1334(f)(3)(ii). Give what the plan requires, and what it calls an excursion.",
                max_length=2000,
            ),
        ),
        migrations.AddField(
            model_name="controldevice",
            name="service_life_days",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="If that requirement is to exchange a canister in time. Log each exchange, and give a later canister's different life there.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1)],
                verbose_name="service life of a canister, days",
            ),
        ),
    ]
