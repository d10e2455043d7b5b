import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plant", "0008_trains"),
        ("pvc", "0006_steps_by_chemical"),
    ]

    operations = [
        migrations.AddField(
            model_name="scheduledbatch",
            name="vessel",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="plant.unitoperation",
                verbose_name="like vessel",
            ),
        ),
    ]
