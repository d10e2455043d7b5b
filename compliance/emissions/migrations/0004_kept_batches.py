import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models

import compliance.history.documents


class Migration(migrations.Migration):
    dependencies = [
        ("emissions", "0003_release_points_and_other_sources"),
        ("plant", "0008_trains"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="stalemonths",
            name="is_of_the_batch_log",
            field=models.BooleanField(default=False),
        ),
        migrations.CreateModel(
            name="KeptBatch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("operation", models.BigIntegerField()),
                ("recipe", models.BigIntegerField()),
                ("vessel", models.BigIntegerField()),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("figures", compliance.history.documents.DocumentField()),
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
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
    ]
