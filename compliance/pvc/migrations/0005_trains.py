import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models

import compliance.pvc.models.episodes


class Migration(migrations.Migration):
    dependencies = [
        ("plant", "0008_trains"),
        ("pvc", "0004_start_of_a_run"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="pvcepisode",
            name="position",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="Its place in the recipe. Those with none come last.",
                null=True,
                verbose_name="step number",
            ),
        ),
        migrations.CreateModel(
            name="PvcEpisodeValue",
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
                        blank=True, choices=compliance.pvc.models.episodes.episode_numbers, max_length=40
                    ),
                ),
                (
                    "episode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="vessel_values",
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
                (
                    "vent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="pvc.pvcvent",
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
                "verbose_name": "PVC value by vessel",
                "verbose_name_plural": "PVC values by vessel",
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
