import re

from django.db import migrations, models


def tell_tests_from_permits(apps, schema_editor):
    """A limit whose source is in doubt is taken as a permit's, which no test lifts."""
    limits = apps.get_model("runs", "TypedLimit").objects.using(schema_editor.connection.alias)
    for pk, source in list(limits.values_list("pk", "source")):
        if re.search(r"\btest", source, re.I) and not re.search(r"permit|condition", source, re.I):
            limits.filter(pk=pk).update(origin="test")


class Migration(migrations.Migration):
    dependencies = [("runs", "0002_row_ids")]

    operations = [
        migrations.AddField(
            "typedlimit",
            "origin",
            models.CharField(
                choices=[("permit", "A permit, an order or a state rule"), ("test", "A performance test")],
                default="permit",
                max_length=6,
                verbose_name="set by",
            ),
        ),
        migrations.AddField(
            "typedlimit", "until", models.DateField(blank=True, null=True, verbose_name="last day in force")
        ),
        migrations.RunPython(tell_tests_from_permits, migrations.RunPython.noop),
    ]
