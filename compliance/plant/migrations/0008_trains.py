from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plant", "0007_two_liquid_phases"),
    ]

    operations = [
        migrations.AddField(
            model_name="unitoperation",
            name="volume",
            field=models.FloatField(
                blank=True,
                help_text="Of the empty vessel. A like vessel's batch size and free space follow from it.",
                null=True,
            ),
        ),
    ]
