import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("control", "0008_routed_vents"),
        ("plant", "0008_trains"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="vessel",
            field=models.ForeignKey(
                blank=True,
                help_text="Only if the batch started in a like vessel of its recipe. A run covers no larger batch.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="plant.unitoperation",
                verbose_name="starting vessel",
            ),
        ),
    ]
