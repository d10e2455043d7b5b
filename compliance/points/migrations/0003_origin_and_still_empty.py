from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("points", "0002_process_changes_and_refills"),
    ]

    operations = [
        migrations.AddField(
            model_name="pointinspection",
            name="still_empty_on",
            field=models.DateField(
                blank=True,
                help_text="Until it is refilled: the latest day at whose end it is known to have been empty.",
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="vesselorstream",
            name="origin",
            field=models.CharField(
                blank=True,
                choices=[
                    ("added", "Added: its first day is its initial start-up"),
                    ("earlier", "Already in service before its first day"),
                ],
                help_text="An existing source has 120 days from an added point's start-up, §63.1310(i)(2). If this is empty, a point counts as added when its first day is after the start of the source's records.",
                max_length=10,
                verbose_name="added or already there",
            ),
        ),
    ]
