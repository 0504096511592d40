from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('accounts', '0004_us_english'),
        ('filings', '0003_qa_records'),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name='filing',
            name='one_filing_per_file',
        ),
        migrations.RenameField(
            model_name='filing',
            old_name='organisation',
            new_name='organization',
        ),
        migrations.AddConstraint(
            model_name='filing',
            constraint=models.UniqueConstraint(fields=('organization', 'file'), name='one_filing_per_file'),
        ),
    ]
