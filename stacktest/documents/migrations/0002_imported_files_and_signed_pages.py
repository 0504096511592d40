import django.db.models.deletion
from django.db import migrations, models


def mark_imported(apps, schema_editor):
    attachments = apps.get_model("documents", "Attachment").objects.using(schema_editor.connection.alias)
    attachments.filter(topic="original").update(imported=True)


class Migration(migrations.Migration):
    dependencies = [("documents", "0001_initial"), ("files", "0001_initial")]

    operations = [
        migrations.AddField("attachment", "imported", models.BooleanField(default=False, editable=False)),
        migrations.AddField(
            "attachment",
            "superseded",
            models.BooleanField(
                default=False,
                help_text="It stays here, and does not go to the agency.",
                verbose_name="superseded by another file",
            ),
        ),
        migrations.CreateModel(
            name="SignedPage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=255)),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="files.storedfile"
                    ),
                ),
                (
                    "submission",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signed_pages",
                        to="documents.submission",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [models.UniqueConstraint(fields=("submission", "file"), name="one_scan_per_file")],
            },
        ),
        migrations.RunPython(mark_imported, migrations.RunPython.noop),
    ]
