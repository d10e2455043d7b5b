import django.core.validators
import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plant", "0008_trains"),
        ("pvc", "0005_trains"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="pvcepisode",
            name="condensate",
            field=models.CharField(
                blank=True,
                choices=[("miscible", "Water mixes with the organics")],
                help_text="If empty, any water condenses as a liquid of its own.",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="pvcepisode",
            name="condenser_pressure",
            field=models.FloatField(
                blank=True, help_text="Absolute. If empty, the vessel's at the end.", null=True
            ),
        ),
        migrations.AddField(
            model_name="pvcepisode",
            name="flow",
            field=models.FloatField(blank=True, help_text="Dry, as the episode's average.", null=True),
        ),
        migrations.AddField(
            model_name="pvcepisode",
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
            model_name="pvcepisode",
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
            model_name="pvcepisode",
            name="saturation_basis",
            field=models.CharField(blank=True, max_length=300, verbose_name="basis for that factor"),
        ),
        migrations.AlterField(
            model_name="pvcepisode",
            name="assessed_emissions",
            field=models.FloatField(
                blank=True, help_text="In one episode: the HAP, or else all of its composition.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="pvcepisode",
            name="condenser_exit",
            field=models.FloatField(
                blank=True,
                help_text="After the process condenser, which a boiling vessel needs. The section's equations take credit for it only in heating.",
                null=True,
            ),
        ),
        migrations.AlterField(
            model_name="pvcepisode",
            name="gas_rate",
            field=models.FloatField(
                blank=True,
                help_text="Of the air that leaks in, or the gas that evolves or strips.",
                null=True,
            ),
        ),
        migrations.AlterField(
            model_name="pvcepisode",
            name="hap_in",
            field=models.FloatField(
                blank=True,
                help_text="Leave this and the next empty if you list the composition.",
                null=True,
                validators=[django.core.validators.MaxValueValidator(100)],
                verbose_name="HAP entering the dryer, weight %",
            ),
        ),
        migrations.AlterField(
            model_name="pvcepisode",
            name="type",
            field=models.CharField(
                choices=[
                    ("vapor_displacement", "Vapor displacement"),
                    ("gas_sweep", "Gas sweep"),
                    ("heating", "Heating"),
                    ("depressurization", "Depressurization"),
                    ("vacuum", "Vacuum"),
                    ("gas_evolution", "Gas evolution"),
                    ("air_drying", "Air drying"),
                    ("empty_vessel_purge", "Empty vessel purge"),
                    ("stripping", "Stripping"),
                    ("sampled", "Sampled"),
                    ("engineering_assessment", "Engineering assessment"),
                ],
                help_text="§63.11950.",
                max_length=30,
            ),
        ),
        migrations.CreateModel(
            name="PvcEpisodeChemical",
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
                        to="pvc.pvcepisode",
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
            name="PvcEpisodeGas",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "concentration",
                    models.FloatField(validators=[django.core.validators.MaxValueValidator(1000000)]),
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
                        on_delete=django.db.models.deletion.PROTECT, related_name="gas", to="pvc.pvcepisode"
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
                "verbose_name": "sampled chemical",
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
