from django.db import migrations


def release_work(apps, schema_editor):
    """Undecided revisions of reviewers who have left go back to everyone's list."""
    waiting = apps.get_model("documents", "Submission")._base_manager.using(schema_editor.connection.alias)
    assigned = waiting.filter(status="submitted", assigned_to__isnull=False)
    assigned.exclude(assigned_to__is_active=True, assigned_to__role="reviewer").update(assigned_to=None)


class Migration(migrations.Migration):
    dependencies = [("review", "0001_initial")]

    operations = [migrations.RunPython(release_work, migrations.RunPython.noop)]
