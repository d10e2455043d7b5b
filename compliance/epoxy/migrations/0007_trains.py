import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models

import compliance.epoxy.models.episodes


class Migration(migrations.Migration):
    dependencies = [
        ("epoxy", "0006_shared_tank_fields"),
        ("plant", "0008_trains"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="resinepisode",
            name="position",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="Its place in the recipe. Those with none come last.",
                null=True,
                verbose_name="step number",
            ),
        ),
        migrations.CreateModel(
            name="ResinEpisodeValue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "value",
                    models.CharField(blank=True, help_text="With its unit, such as 9000 gal.", max_length=40),
                ),
                (
                    "quantity",
                    models.CharField(
                        blank=True, choices=compliance.epoxy.models.episodes.episode_numbers, max_length=40
                    ),
                ),
                (
                    "episode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="vessel_values",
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
                (
                    "vent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="epoxy.resinpoint",
                        verbose_name="other vent",
                    ),
                ),
                (
                    "vessel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.unitoperation",
                        verbose_name="starting vessel",
                    ),
                ),
            ],
            options={
                "verbose_name": "resin value by vessel",
                "verbose_name_plural": "resin values by vessel",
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
