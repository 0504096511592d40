from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('runs', '0005_free_conditions'),
    ]

    operations = [
        migrations.RenameField(
            model_name='run',
            old_name='set_aside',
            new_name='void_reason',
        ),
        migrations.AlterField(
            model_name='run',
            name='void_reason',
            field=models.TextField(blank=True, max_length=2000, verbose_name='reason for voiding it'),
        ),
    ]
