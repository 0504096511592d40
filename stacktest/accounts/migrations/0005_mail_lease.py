import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0004_us_english")]
    operations = [
        migrations.AddField("mail", "holder", models.UUIDField(null=True)),
        migrations.AlterField(
            "mail", "due_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now, null=True)
        ),
    ]
