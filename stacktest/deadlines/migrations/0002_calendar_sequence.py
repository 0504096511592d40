from datetime import date

from django.db import migrations, models

import stacktest.web.fields


def derive_again(apps, schema_editor):
    """Stored deadlines follow from rules that have changed, so housekeeping is asked to refresh them all."""
    dates = apps.get_model("deadlines", "UnitDates").objects.using(schema_editor.connection.alias)
    dates.update(refresh_on=date(2000, 1, 1))


class Migration(migrations.Migration):
    dependencies = [("deadlines", "0001_initial")]

    operations = [
        migrations.AddField("deadline", "returned", models.BooleanField(default=False)),
        migrations.AddField("deadline", "first_id", models.BigIntegerField(null=True)),
        migrations.AddField("deadline", "sequence", models.PositiveIntegerField(default=0)),
        migrations.AddField("unitdates", "past_events", stacktest.web.fields.OrderedJSONField(default=dict)),
        migrations.RunPython(derive_again, migrations.RunPython.noop),
    ]
