from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("batch_vents", "0012_vessels"),
    ]

    operations = [
        migrations.AddField(
            model_name="recipe",
            name="lots",
            field=models.CharField(
                blank=True,
                choices=[
                    ("received", "The lots that a train brings, logged again"),
                    ("separate", "Other lots, which no train brings"),
                ],
                help_text="Only where its unit operation is also downstream in another recipe's train, as a dryer with a log of its own is.",
                max_length=10,
                verbose_name="its batches are",
            ),
        ),
    ]
