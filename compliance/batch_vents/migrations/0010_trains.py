import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models

import compliance.batch_vents.models.episodes


class Migration(migrations.Migration):
    dependencies = [
        ("batch_vents", "0009_start_up_help"),
        ("plant", "0008_trains"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="batch",
            name="product_yield",
            field=models.FloatField(
                blank=True,
                help_text="Leave this empty to follow the recipe, as it stood on the day.",
                null=True,
                verbose_name="yield",
            ),
        ),
        migrations.AddField(
            model_name="batchcount",
            name="product_yield",
            field=models.FloatField(
                blank=True,
                help_text="Leave this empty to follow the recipe, as it stood on the day.",
                null=True,
                verbose_name="yield",
            ),
        ),
        migrations.AddField(
            model_name="episode",
            name="position",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="Its place in the recipe. Those with none come last.",
                null=True,
                verbose_name="step number",
            ),
        ),
        migrations.AddField(
            model_name="episode",
            name="starts_after",
            field=models.FloatField(
                blank=True,
                help_text="From the start of a batch. With the duration, the batch log then tells when it vents.",
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="recipe",
            name="product_yield",
            field=models.FloatField(
                blank=True, help_text="The product from a usual batch.", null=True, verbose_name="yield"
            ),
        ),
        migrations.AlterField(
            model_name="recipe",
            name="unit_operation",
            field=models.ForeignKey(
                help_text="The vessel that it is written for. Add like vessels and downstream equipment on its page.",
                on_delete=django.db.models.deletion.PROTECT,
                related_name="recipes",
                to="plant.unitoperation",
            ),
        ),
        migrations.CreateModel(
            name="EpisodeValue",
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
                        blank=True,
                        choices=compliance.batch_vents.models.episodes.episode_numbers,
                        max_length=40,
                    ),
                ),
                (
                    "episode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="vessel_values",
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
                    "vent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="batch_vents.batchvent",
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
                "verbose_name": "value by vessel",
                "verbose_name_plural": "values by vessel",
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
            name="RecipeEquipment",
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
                    "role",
                    models.CharField(
                        choices=[("vessel", "Like vessel"), ("downstream", "Downstream")],
                        help_text="A batch can start in a like vessel instead of the recipe's own. Every batch then passes through the downstream equipment, which needs no log of its own.",
                        max_length=10,
                    ),
                ),
                (
                    "position",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="1 for the first after the vessel.",
                        null=True,
                        verbose_name="place in the train",
                    ),
                ),
                (
                    "batch_size",
                    models.FloatField(
                        blank=True,
                        help_text="Of a batch in the recipe's own vessel. If empty, it goes by the material charged, or else by the two vessels' volumes.",
                        null=True,
                        verbose_name="batch size, %",
                    ),
                ),
                (
                    "hap_charged",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, a like vessel is charged in proportion to its batch size, and downstream equipment receives all that the equipment before it did.",
                        null=True,
                        verbose_name="HAP charged",
                    ),
                ),
                (
                    "material_charged",
                    models.FloatField(
                        blank=True,
                        help_text="Downstream, give both masses for a usual batch from the recipe's own vessel. A lot's are in proportion to its yield, or else to its material.",
                        null=True,
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recipe_equipment",
                        to="plant.unitoperation",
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
                        related_name="equipment",
                        to="batch_vents.recipe",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "recipe equipment",
                "ordering": ["recipe__name", "-role", "position", "equipment__name"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "recipe", "equipment"),
                        name="batch_vents_recipeequipment_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
    ]
