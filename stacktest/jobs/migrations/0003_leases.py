"""Workers take jobs from their own table, so the separate queue of release 0.1.0 goes."""

import django.utils.timezone
from django.db import migrations, models


def close_finished_jobs(apps, schema_editor):
    """The others are due since their last sign of life."""
    apps.get_model("jobs", "Job").objects.filter(status__in=["done", "failed"]).update(due_at=None, holder=None)


class Migration(migrations.Migration):
    dependencies = [("jobs", "0002_moved_functions")]
    operations = [
        migrations.RunSQL("DROP TABLE IF EXISTS django_tasks_database_dbtaskresult"),
        migrations.RemoveField("job", "task_id"),
        migrations.RenameField("job", "seen_at", "due_at"),
        migrations.AlterField(
            "job", "due_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now, null=True)
        ),
        migrations.AlterField("job", "tries", models.PositiveIntegerField(default=0)),
        migrations.RunPython(close_finished_jobs),
    ]
