from django.db import migrations, models


def count_unchecked(apps, schema_editor):
    """Why a result was not compared is not stored, so all of those count as not recomputed."""
    filings = apps.get_model("filings", "Filing").objects.using(schema_editor.connection.alias)
    for filing in filings.iterator(100):
        if unchecked := max(len(filing.filed.get("results", ())) - filing.compared, 0):
            filings.filter(pk=filing.pk).update(not_recomputed=unchecked)


class Migration(migrations.Migration):
    dependencies = [("filings", "0001_initial")]

    operations = [
        migrations.AddField("filing", "not_recomputed", models.PositiveIntegerField(default=0)),
        migrations.AddField("filing", "taken_as_filed", models.PositiveIntegerField(default=0)),
        migrations.RunPython(count_unchecked, migrations.RunPython.noop),
    ]
