import django.core.validators
import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("epoxy", "0007_trains"),
        ("plant", "0008_trains"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="resinepisode",
            name="approval",
            field=models.CharField(
                blank=True,
                help_text="The subpart has only its three equations and measurement, so this method needs the Administrator's approval, §63.7(e)(2). Until you enter it, the vent's compliance is undetermined.",
                max_length=300,
            ),
        ),
        migrations.AddField(
            model_name="resinepisode",
            name="assessed_emissions",
            field=models.FloatField(blank=True, help_text="In one episode.", null=True),
        ),
        migrations.AddField(
            model_name="resinepisode",
            name="condensate",
            field=models.CharField(
                blank=True,
                choices=[("miscible", "Water mixes with the organics")],
                help_text="If empty, any water condenses as a liquid of its own.",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="resinepisode",
            name="condenser_exit",
            field=models.FloatField(
                blank=True,
                help_text="The gas temperature after any process condenser. A control condenser is a control device.",
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="resinepisode",
            name="condenser_pressure",
            field=models.FloatField(
                blank=True, help_text="Absolute. If empty, the vessel's at the end.", null=True
            ),
        ),
        migrations.AddField(
            model_name="resinepisode",
            name="documentation",
            field=models.TextField(
                blank=True, help_text="The data and assumptions behind these values.", max_length=4000
            ),
        ),
        migrations.AddField(
            model_name="resinepisode",
            name="dry_solids",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="resinepisode",
            name="final_pressure",
            field=models.FloatField(blank=True, help_text="Absolute. If empty, one atmosphere.", null=True),
        ),
        migrations.AddField(
            model_name="resinepisode",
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
            model_name="resinepisode",
            name="gas_molecular_weight",
            field=models.FloatField(blank=True, help_text="kg/kmol. If empty, that of air.", null=True),
        ),
        migrations.AddField(
            model_name="resinepisode",
            name="gas_rate",
            field=models.FloatField(
                blank=True,
                help_text="Of the noncondensable gas: the air that leaks in, or the gas that evolves or strips.",
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="resinepisode",
            name="purge_volumes",
            field=models.FloatField(
                blank=True, help_text="How many vessel volumes of purge gas are used.", null=True
            ),
        ),
        migrations.AddField(
            model_name="resinepisode",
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
            model_name="resinepisode",
            name="saturation_basis",
            field=models.CharField(blank=True, max_length=300, verbose_name="basis for that factor"),
        ),
        migrations.AlterField(
            model_name="resinepisode",
            name="method",
            field=models.CharField(
                choices=[
                    ("displacement", "Vapor displacement, §63.525(e)(1)(i)"),
                    ("purge", "Purging, §63.525(e)(1)(ii)"),
                    ("heating", "Heating, §63.525(e)(1)(iii)"),
                    ("measured", "Measured, §63.525(e)(2)"),
                    ("empty_vessel_purge", "Empty vessel purge, by mass balance"),
                    ("depressurization", "Depressurization, by mass balance"),
                    ("vacuum", "Vacuum, by mass balance"),
                    ("gas_evolution", "Gas evolution, by mass balance"),
                    ("stripping", "Stripping, by mass balance"),
                    ("drying", "Drying, by mass balance"),
                    ("assessed", "Assessed, with a composition"),
                ],
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="resinepisode",
            name="volume",
            field=models.FloatField(
                blank=True,
                help_text="The gas displaced by a transfer, an empty vessel's volume, or otherwise the free space.",
                null=True,
            ),
        ),
        migrations.CreateModel(
            name="ResinEpisodeChemical",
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
                        to="epoxy.resinepisode",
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
    ]
