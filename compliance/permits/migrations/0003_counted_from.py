from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("permits", "0002_limits"),
    ]

    operations = [
        migrations.AlterField(
            model_name="permitlimit",
            name="counted_from",
            field=models.DateField(
                blank=True,
                help_text="The first month that the permit counts, which may be before the limit took effect. Without it, no exceedance is shown that rests on earlier months.",
                null=True,
            ),
        ),
    ]
