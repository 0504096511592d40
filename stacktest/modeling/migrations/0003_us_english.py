import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('modeling', '0002_row_ids'),
    ]

    operations = [
        migrations.RenameModel(
            old_name='Modelling',
            new_name='Modeling',
        ),
        migrations.RenameField(
            model_name='sludgelimits',
            old_name='modelling_used',
            new_name='modeling_used',
        ),
        migrations.AlterModelOptions(
            name='modeling',
            options={'verbose_name': 'modeling submission'},
        ),
        migrations.AlterField(
            model_name='modeling',
            name='completed_on',
            field=models.DateField(blank=True, help_text='The results are due 30 days later.', null=True, verbose_name='modeling completed on'),
        ),
        migrations.AlterField(
            model_name='sludgelimits',
            name='modeling_used',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='limits_submissions', to='modeling.modeling', verbose_name='dispersion modeling'),
        ),
    ]
