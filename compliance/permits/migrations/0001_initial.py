import django.core.validators
import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("plant", "0005_rules_from_settings"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Permit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("retired_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=100, verbose_name="permit number")),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("title_v", "Title V"),
                            ("synthetic_minor", "Synthetic minor"),
                            ("minor", "Minor source"),
                            ("construction", "Construction"),
                            ("other", "Other"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "agency",
                    models.TextField(
                        blank=True, help_text="The permitting authority and its address.", max_length=500
                    ),
                ),
                ("issued_on", models.DateField(blank=True, null=True, verbose_name="issued")),
                ("effective_on", models.DateField(verbose_name="effective")),
                (
                    "expires_on",
                    models.DateField(
                        blank=True,
                        help_text="Its conditions still count after this day, as they do while a renewal is pending.",
                        null=True,
                        verbose_name="expires",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only once it is replaced or withdrawn.",
                        null=True,
                        verbose_name="last day in force",
                    ),
                ),
                (
                    "prompt_report_within",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="What the permit defines as prompt, §70.6(a)(3)(iii)(B).",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(366),
                        ],
                        verbose_name="report a deviation within",
                    ),
                ),
                (
                    "prompt_report_clock",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("hours", "hours"),
                            ("days", "calendar days"),
                            ("working_days", "working days"),
                        ],
                        max_length=20,
                        verbose_name="counted in",
                    ),
                ),
                (
                    "monitoring_starts",
                    models.CharField(
                        blank=True,
                        help_text="The first day of either period of the monitoring report, such as January 1, §70.6(a)(3)(iii)(A).",
                        max_length=20,
                        verbose_name="semiannual periods start",
                    ),
                ),
                (
                    "days_to_report",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="After its period ends.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(366),
                        ],
                        verbose_name="days to send the semiannual report",
                    ),
                ),
                (
                    "certification_starts",
                    models.CharField(
                        blank=True,
                        help_text="The first day that the annual compliance certification covers, such as January 1, §70.6(c)(5).",
                        max_length=20,
                        verbose_name="certification year starts",
                    ),
                ),
                (
                    "days_to_certify",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="After its year ends.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(366),
                        ],
                        verbose_name="days to send the certification",
                    ),
                ),
                (
                    "organization",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tenancy.organization",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="permits", to="plant.site"
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Condition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("retired_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "name",
                    models.CharField(
                        help_text="As the permit numbers it, such as 4.1.",
                        max_length=50,
                        verbose_name="number",
                    ),
                ),
                (
                    "text",
                    models.TextField(help_text="What it requires, quoted or in short.", max_length=5000),
                ),
                (
                    "method",
                    models.TextField(
                        blank=True,
                        help_text="How compliance with it is judged. The annual certification states this, §70.6(c)(5)(iii)(B).",
                        max_length=2000,
                        verbose_name="compliance method",
                    ),
                ),
                (
                    "first_day",
                    models.DateField(blank=True, help_text="Only if a revision added it.", null=True),
                ),
                (
                    "last_day",
                    models.DateField(blank=True, help_text="Only if a revision removed it.", null=True),
                ),
                (
                    "organization",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tenancy.organization",
                    ),
                ),
                (
                    "permit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="conditions",
                        to="permits.permit",
                    ),
                ),
            ],
            options={
                "verbose_name": "permit condition",
                "ordering": ["name"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddConstraint(
            model_name="permit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "site", "name"),
                name="permits_permit_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="condition",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "permit", "name"),
                name="permits_condition_key",
            ),
        ),
    ]
