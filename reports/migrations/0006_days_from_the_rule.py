from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reports", "0005_approval_choices"),
    ]

    operations = [
        migrations.AlterField(
            model_name="approvalrequest",
            name="decision",
            field=models.CharField(
                blank=True,
                choices=[("approved", "Approved"), ("objected", "Objected")],
                help_text="With no answer, a request is deemed approved {Precompliance.days_to_object} days after the agency received it.",
                max_length=10,
                verbose_name="the agency's answer",
            ),
        ),
        migrations.AlterField(
            model_name="approvalrequest",
            name="planned_on",
            field=models.DateField(
                blank=True,
                help_text="When you would start using it. The request is due {Precompliance.days_ahead} days before.",
                null=True,
                verbose_name="planned for",
            ),
        ),
    ]
