from django.db import migrations, models


def drop_mail_tasks(apps, schema_editor):
    """Mail no longer goes through the queue. The messages themselves stay in the outbox."""
    tasks = apps.get_model("django_tasks_database", "DBTaskResult")
    tasks.objects.filter(task_path="stacktest.accounts.mail._send_due").delete()


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_rate_limits"),
        ("django_tasks_database", "0018_rename_succeeded_status"),
    ]

    operations = [
        migrations.AddField("mail", "about", models.CharField(blank=True, max_length=40)),
        migrations.RunPython(drop_mail_tasks, migrations.RunPython.noop),
    ]
