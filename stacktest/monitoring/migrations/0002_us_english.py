from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('monitoring', '0001_initial'),
    ]

    operations = [
        migrations.AlterField(
            model_name='monitor',
            name='other_stacks',
            field=models.FloatField(blank=True, help_text='From their latest test. It is added to every hour.', null=True, verbose_name='mercury from separate bypass and coal mill stacks, lb/hr'),
        ),
    ]
