import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("deviations", "0001_initial"),
        ("plant", "0008_trains"),
    ]

    operations = [
        migrations.AddField(
            model_name="termanswer",
            name="only_as_cited",
            field=models.BooleanField(
                default=False,
                help_text="For a condition that only mentions a rule.",
                verbose_name="it incorporates no rule beyond any sections that it cites",
            ),
        ),
        migrations.AlterField(
            model_name="termanswer",
            name="source",
            field=models.ForeignKey(
                blank=True,
                help_text="Only if its wording does not name that rule. The source's deviations, and whatever is undetermined there, then count against it.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="plant.source",
                verbose_name="incorporates the rule of",
            ),
        ),
    ]
