import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("batch_vents", "0010_trains"),
        ("control", "0007_help_by_rule"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="VentRouting",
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
                    "purpose",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("comply", "To comply with the rule"),
                            ("permit", "For the permit only"),
                            ("neither", "Neither the rule nor the permit"),
                        ],
                        help_text="If this is empty, it is to comply on the days when the rule requires the gas to be controlled. Gas that is routed for another purpose is not monitored under the rule, and counts as uncontrolled. To change the purpose from a day, end this record and add another.",
                        max_length=10,
                    ),
                ),
                (
                    "only_for",
                    models.CharField(
                        blank=True,
                        help_text="A name that episodes have in any recipe, such as Blow down. If empty, the whole vent.",
                        max_length=150,
                        verbose_name="only for the episode",
                    ),
                ),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="vent_routings",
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
                    "vent",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="batch_vents.batchvent",
                    ),
                ),
            ],
            options={
                "verbose_name": "routed vent",
                "ordering": ["device__name", "vent__name", "only_for", "first_day"],
                "abstract": False,
                "base_manager_name": "everything",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_at", None)),
                        fields=("organization", "device", "vent", "only_for", "first_day"),
                        name="control_ventrouting_key",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
    ]
