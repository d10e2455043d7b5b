import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("batch_vents", "0011_steps_by_chemical"),
    ]

    operations = [
        migrations.AddField(
            model_name="recipeequipment",
            name="share",
            field=models.FloatField(
                blank=True,
                help_text="In a normal year. The other vessels share the rest equally.",
                null=True,
                validators=[django.core.validators.MaxValueValidator(100)],
                verbose_name="share of the batches, %",
            ),
        ),
    ]
