from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plant", "0006_stated_voc"),
    ]

    operations = [
        migrations.AlterField(
            model_name="mixture",
            name="method",
            field=models.CharField(
                choices=[
                    ("raoult", "Miscible: Raoult's law"),
                    ("two_phases", "Two liquid phases: organics and water"),
                    ("independent", "Components behave independently"),
                ],
                default="raoult",
                help_text="With two liquid phases, such as monomers over water, Raoult's law holds within each. “Independently” gives every component its full vapor pressure. A component with a Henry's law constant follows that law instead, in the water. See {BatchVents.cites.determination}(b)(9).",
                max_length=12,
                verbose_name="partial pressures",
            ),
        ),
    ]
