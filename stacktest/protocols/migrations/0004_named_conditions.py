from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("protocols", "0003_protocol_claims")]
    operations = [
        migrations.AlterField(
            model_name="series",
            name="condition",
            field=models.CharField(default="normal", max_length=60, verbose_name="operating condition"),
        )
    ]
