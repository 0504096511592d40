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


class Migration(migrations.Migration):
    dependencies = [("jobs", "0001_initial")]
    operations = [migrations.RunPython(follow_moves, migrations.RunPython.noop)]
