from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('accounts', '0004_us_english'),
        ('deadlines', '0002_calendar_sequence'),
    ]

    operations = [
        migrations.AlterField(
            model_name='deadline',
            name='kind',
            field=models.CharField(choices=[('notice', 'Notice'), ('test', 'Test'), ('report', 'Test report'), ('modelling', 'Modeling results'), ('limits', 'Sludge limits'), ('sample', 'Sludge sample'), ('periodic', 'Periodic report'), ('exceedance', 'After an exceedance'), ('answer', "Agency's answer")], max_length=12),
        ),
    ]
