from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("history", "0001_initial"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="entry",
            name="history_ent_organiz_a7329d_idx",
        ),
        migrations.RemoveIndex(
            model_name="entry",
            name="history_additions",
        ),
    ]
