from django.db import migrations

import stacktest.web.fields


class Migration(migrations.Migration):
    dependencies = [("protocols", "0002_row_ids")]

    operations = [
        migrations.AddField("protocol", "confidential", stacktest.web.fields.OrderedJSONField(default=list)),
    ]
