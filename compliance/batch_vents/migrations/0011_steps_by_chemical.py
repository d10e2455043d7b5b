import django.core.validators
import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("batch_vents", "0010_trains"),
        ("plant", "0008_trains"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="episode",
            name="condensate",
            field=models.CharField(
                blank=True,
                choices=[("miscible", "Water mixes with the organics")],
                help_text="If empty, any water condenses as a liquid of its own.",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="episode",
            name="condenser_pressure",
            field=models.FloatField(
                blank=True, help_text="Absolute. If empty, the vessel's at the end.", null=True
            ),
        ),
        migrations.AddField(
            model_name="episode",
            name="dry_solids",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="episode",
            name="final_pressure",
            field=models.FloatField(blank=True, help_text="Absolute. If empty, one atmosphere.", null=True),
        ),
        migrations.AddField(
            model_name="episode",
            name="from_charges",
            field=models.CharField(
                blank=True,
                choices=[
                    ("raoult", "Miscible: Raoult's law"),
                    ("two_phases", "Two liquid phases: organics and water"),
                    ("independent", "Components behave independently"),
                ],
                help_text="In place of a mixture: the liquid is what the recipe has charged by this step number.",
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="episode",
            name="gas_molecular_weight",
            field=models.FloatField(blank=True, help_text="kg/kmol. If empty, that of air.", null=True),
        ),
        migrations.AddField(
            model_name="episode",
            name="gas_rate",
            field=models.FloatField(
                blank=True,
                help_text="Of the noncondensable gas: the air that leaks in, or the gas that evolves or strips.",
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="episode",
            name="saturation",
            field=models.FloatField(
                blank=True,
                help_text="Up to 1. If empty, the gas leaves saturated. The rule's own equations do not use it.",
                null=True,
                validators=[django.core.validators.MaxValueValidator(1)],
                verbose_name="saturation factor",
            ),
        ),
        migrations.AddField(
            model_name="episode",
            name="saturation_basis",
            field=models.CharField(blank=True, max_length=300, verbose_name="basis for that factor"),
        ),
        migrations.AlterField(
            model_name="episode",
            name="approval",
            field=models.CharField(
                blank=True,
                help_text="The Precompliance Report that asked for it, and the answer. If the rule has no equation for the episode, leave this empty until then.",
                max_length=300,
            ),
        ),
        migrations.AlterField(
            model_name="episode",
            name="condenser_exit",
            field=models.FloatField(
                blank=True,
                help_text="The gas temperature after any primary condenser. The rule's own equations take credit for it only in heating to boiling.",
                null=True,
            ),
        ),
        migrations.AlterField(
            model_name="episode",
            name="ground",
            field=models.CharField(
                blank=True,
                choices=[
                    ("episode_test", "(A) A test of this episode differs from the equations by over 20%"),
                    ("highest_episode_test", "(B) So does a test of the cycle's highest episode"),
                    ("approval", "(C) The Administrator's approval"),
                ],
                help_text="{BatchVents.cites.determination}(b)(6)(i).",
                max_length=30,
            ),
        ),
        migrations.AlterField(
            model_name="episode",
            name="pressure",
            field=models.FloatField(
                blank=True, help_text="Absolute, in the vapor space, at the start.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="episode",
            name="type",
            field=models.CharField(
                choices=[
                    ("vapor_displacement", "Vapor displacement"),
                    ("filled_vessel_purge", "Filled vessel purge"),
                    ("empty_vessel_purge", "Empty vessel purge"),
                    ("heating", "Heating"),
                    ("depressurization", "Depressurization"),
                    ("vacuum", "Vacuum"),
                    ("gas_evolution", "Gas evolution"),
                    ("stripping", "Stripping"),
                    ("drying", "Drying"),
                    ("integrated_sample", "Integrated sample"),
                    ("grab_samples", "Grab samples"),
                    ("engineering_assessment", "Engineering assessment"),
                    ("no_venting", "No venting"),
                ],
                help_text="{BatchVents.cites.determination}(b). It has no equation for depressurization, vacuum, gas evolution, stripping or drying: each is a mass balance inside an engineering assessment. Use “No venting” to say that a recipe sends nothing through this vent.",
                max_length=30,
            ),
        ),
        migrations.AlterField(
            model_name="episode",
            name="volume",
            field=models.FloatField(
                blank=True,
                help_text="The gas displaced by a transfer, an empty vessel's volume, or otherwise the free space.",
                null=True,
            ),
        ),
        migrations.CreateModel(
            name="EpisodeChemical",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "percent",
                    models.FloatField(
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="weight percent",
                    ),
                ),
                (
                    "final_percent",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="percent after drying",
                    ),
                ),
                (
                    "chemical",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="plant.chemical"
                    ),
                ),
                (
                    "episode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="composition",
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
                "verbose_name": "chemical of the composition",
                "verbose_name_plural": "composition",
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
            name="RecipeCharge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("step", models.PositiveSmallIntegerField(verbose_name="step number")),
                ("mass", models.FloatField()),
                (
                    "change",
                    models.CharField(
                        choices=[
                            ("charged", "Charged"),
                            ("formed", "Formed by reaction"),
                            ("removed", "Reacted or removed"),
                        ],
                        default="charged",
                        max_length=10,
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
                    "recipe",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="charges",
                        to="batch_vents.recipe",
                    ),
                ),
            ],
            options={
                "verbose_name": "charge",
                "ordering": ["pk"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
    ]
