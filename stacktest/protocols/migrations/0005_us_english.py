from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('accounts', '0004_us_english'),
        ('protocols', '0004_named_conditions'),
    ]

    operations = [
        migrations.AlterField(
            model_name='setdays',
            name='key',
            field=models.CharField(choices=[('notice', 'Notice before a test'), ('report', 'Test report, after the test'), ('modelling', 'Modeling results, after the modeling'), ('limits', 'Sludge limits, after the modeling and the test'), ('periodic', 'Periodic report, after its period')], max_length=20),
        ),
    ]
