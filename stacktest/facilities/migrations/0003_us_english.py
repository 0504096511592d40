from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('accounts', '0004_us_english'),
        ('facilities', '0002_row_ids'),
    ]

    operations = [
        migrations.AlterField(
            model_name='unit',
            name='capacity',
            field=models.CharField(blank=True, help_text='With its unit, as in 120 ton/hr.', max_length=200),
        ),
    ]
