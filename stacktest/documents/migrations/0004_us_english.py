from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('accounts', '0004_us_english'),
        ('documents', '0003_qa_records'),
    ]

    operations = [
        migrations.RenameField(
            model_name='document',
            old_name='organisation',
            new_name='organization',
        ),
        migrations.AlterField(
            model_name='attachment',
            name='topic',
            field=models.CharField(choices=[('field_data', 'Field data sheets'), ('laboratory', 'Laboratory report'), ('custody', 'Chain of custody'), ('calibration', 'Calibration records or certificates'), ('process', 'Process or control device data'), ('diagram', 'Diagram or photograph'), ('modelling', 'Modeling file'), ('correspondence', 'Correspondence'), ('original', 'File that it was imported from'), ('other', 'Other')], default='other', max_length=20, verbose_name='what it is'),
        ),
    ]
