import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models

import compliance.history.documents


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("permits", "0002_limits"),
        ("plant", "0008_trains"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="DeviationRecord",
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
                ("subject", models.CharField(max_length=400, verbose_name="emission point or equipment")),
                (
                    "requirement",
                    models.CharField(
                        blank=True,
                        help_text="Only for a deviation that the records show. The export of the deviations gives it.",
                        max_length=200,
                        verbose_name="requirement key",
                    ),
                ),
                (
                    "description",
                    models.TextField(
                        blank=True,
                        help_text="Required unless the records show it. Reports print it.",
                        max_length=4000,
                        verbose_name="what happened",
                    ),
                ),
                ("first_day", models.DateField()),
                (
                    "start_time",
                    models.CharField(
                        blank=True, help_text="On the site's clock, such as 14:30.", max_length=20
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True, help_text="Leave this empty if it lasted one day.", null=True
                    ),
                ),
                ("end_time", models.CharField(blank=True, max_length=20)),
                ("continuing", models.BooleanField(default=False, verbose_name="it has not ended")),
                ("cause", models.TextField(blank=True, max_length=4000, verbose_name="probable cause")),
                (
                    "corrective_action",
                    models.TextField(blank=True, max_length=4000, verbose_name="corrective action"),
                ),
                (
                    "discovered_on",
                    models.DateField(
                        blank=True,
                        help_text="The time for a prompt report runs from this day. If the permit counts from the start of a deviation, give its first day.",
                        null=True,
                        verbose_name="discovered",
                    ),
                ),
                (
                    "discovered_time",
                    models.CharField(blank=True, max_length=20, verbose_name="time discovered"),
                ),
                (
                    "reported_on",
                    models.DateField(
                        blank=True,
                        help_text="The day of the prompt report to the agency.",
                        null=True,
                        verbose_name="reported",
                    ),
                ),
                ("reported_time", models.CharField(blank=True, max_length=20, verbose_name="time reported")),
                (
                    "reported_to",
                    models.CharField(
                        blank=True, help_text="The office, and how it was told.", max_length=300
                    ),
                ),
                (
                    "prompt_report",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("not_required", "The permit requires none for this deviation"),
                            ("on_time", "It was on time, for the reason below"),
                            ("missed", "It was late, or was not sent"),
                        ],
                        help_text="Leave this empty to have it judged from the days above.",
                        max_length=20,
                    ),
                ),
                (
                    "prompt_report_reason",
                    models.CharField(
                        blank=True,
                        help_text="Such as the permit's condition, or a holiday.",
                        max_length=500,
                        verbose_name="reason",
                    ),
                ),
                (
                    "method",
                    models.TextField(
                        blank=True,
                        help_text="Of the excess emissions below.",
                        max_length=2000,
                        verbose_name="method of the estimate",
                    ),
                ),
                (
                    "condition",
                    models.ForeignKey(
                        blank=True,
                        help_text="The annual certification gives this condition's compliance as intermittent.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="permits.condition",
                        verbose_name="permit condition",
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
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="plant.site"
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only if it concerns one.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.source",
                        verbose_name="affected source",
                    ),
                ),
            ],
            options={
                "ordering": ["-first_day", "subject"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="ExcessEstimate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_entered", models.JSONField(blank=True, default=dict, editable=False)),
                ("pollutant", models.CharField(max_length=150)),
                ("quantity", models.FloatField(verbose_name="quantity over the limit")),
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
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="emissions",
                        to="deviations.deviationrecord",
                    ),
                ),
            ],
            options={
                "verbose_name": "excess emission",
                "ordering": ["pk"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="PromptDeadlines",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("deadlines", compliance.history.documents.DocumentField(default=list)),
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
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="plant.site"
                    ),
                ),
            ],
            options={
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="TermAnswer",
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
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                (
                    "answer",
                    models.CharField(
                        choices=[
                            ("complied", "Complied, apart from any deviations on the list"),
                            ("does_not_apply", "Did not apply"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "basis",
                    models.TextField(
                        blank=True,
                        help_text="How compliance was determined, if not by the condition's own method; or why it did not apply. The certification prints it.",
                        max_length=2000,
                        verbose_name="method or reason",
                    ),
                ),
                (
                    "condition",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave this empty to answer for all of the permit's terms that are not on record.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="permits.condition",
                        verbose_name="permit condition",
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
                    "permit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="permits.permit"
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        help_text="If the condition requires compliance with an affected source's rule. That source's deviations, and whatever is undetermined there, then count against it.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.source",
                        verbose_name="incorporates the rule of",
                    ),
                ),
            ],
            options={
                "ordering": ["-last_day", "condition"],
                "abstract": False,
                "base_manager_name": "everything",
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("everything", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddConstraint(
            model_name="deviationrecord",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=(
                    "organization",
                    "site",
                    "source",
                    "requirement",
                    "condition",
                    "subject",
                    "start_time",
                    "first_day",
                ),
                name="deviations_deviationrecord_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="termanswer",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)),
                fields=("organization", "permit", "condition", "first_day", "last_day"),
                name="deviations_termanswer_key",
            ),
        ),
    ]
