from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("averaging", "0004_refilled_units"),
    ]

    operations = [
        migrations.AddField(
            model_name="inspection",
            name="still_empty_on",
            field=models.DateField(
                blank=True,
                help_text="Until it is refilled: the latest day at whose end it is known to have been empty.",
                null=True,
            ),
        ),
    ]
