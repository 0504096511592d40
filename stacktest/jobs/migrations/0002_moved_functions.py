"""A job names its function by dotted path, and these have moved since release 0.1.0."""

from django.db import migrations

MOVED = {
    "stacktest.filings.importing._import": "stacktest.filings.jobs.import_filing",
    "stacktest.monitoring.importing.read_import": "stacktest.monitoring.log_imports.read_import",
    "stacktest.monitoring.judging.judge_unit": "stacktest.monitoring.jobs.judge_unit",
    "stacktest.reports.building._build": "stacktest.reports.jobs.build_files",
}


def follow_moves(apps, schema_editor):
    for old, new in MOVED.items():
        apps.get_model("jobs", "Job").objects.filter(function=old).update(function=new)
    tasks = apps.get_model("django_tasks_database", "DBTaskResult").objects
    tasks.filter(task_path="stacktest.jobs.running.run_job").update(
        task_path="stacktest.jobs.services.run_job"
    )


class Migration(migrations.Migration):
    dependencies = [("jobs", "0001_initial"), ("django_tasks_database", "0018_rename_succeeded_status")]
    operations = [migrations.RunPython(follow_moves, migrations.RunPython.noop)]
