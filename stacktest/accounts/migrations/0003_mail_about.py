from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_rate_limits")]
    operations = [migrations.AddField("mail", "about", models.CharField(blank=True, max_length=40))]
