from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plant", "0005_rules_from_settings"),
    ]

    operations = [
        migrations.AddField(
            model_name="chemical",
            name="stated_voc",
            field=models.CharField(
                blank=True,
                choices=[("yes", "Yes"), ("no", "No")],
                help_text="Leave this empty to go by the CAS number and the exclusions of 40 CFR 51.100(s).",
                max_length=3,
                verbose_name="counts as VOC",
            ),
        ),
        migrations.AddField(
            model_name="chemical",
            name="voc_basis",
            field=models.CharField(
                blank=True,
                help_text="Such as a safety data sheet, or your state's own definition.",
                max_length=300,
                verbose_name="basis for the VOC status",
            ),
        ),
    ]
