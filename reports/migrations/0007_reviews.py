import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models

import compliance.history.documents


def review_each_report(apps, schema_editor):
    """Each starts unread, which makes up for the queued jobs of the two handlers that are gone."""
    alias = schema_editor.connection.alias
    review, reports = apps.get_model("reports", "Review"), apps.get_model("reports", "Report")._base_manager
    review._base_manager.using(alias).bulk_create(
        review(report_id=report, organization_id=organization)
        for report, organization in reports.using(alias).values_list("pk", "organization")
    )
    jobs = apps.get_model("jobs", "Job")._base_manager.using(alias)
    jobs.filter(handler__in=("reports.check_draft", "reports.review_certified")).delete()


class Migration(migrations.Migration):
    dependencies = [
        ("jobs", "0002_stable_names"),
        ("reports", "0006_days_from_the_rule"),
        ("tenancy", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Review",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("changes", models.PositiveBigIntegerField(default=1)),
                ("changes_read", models.PositiveBigIntegerField(default=0)),
                ("read_on", models.DateField(null=True)),
                ("checks", compliance.history.documents.DocumentField(default=list)),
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
                    "report",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="reports.report"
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
        migrations.DeleteModel(
            name="Checklist",
        ),
        migrations.RunPython(review_each_report),
    ]
