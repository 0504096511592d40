from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('accounts', '0003_mail_about'),
        ('deadlines', '0002_calendar_sequence'),
        ('documents', '0003_qa_records'),
        ('equipment', '0001_initial'),
        ('facilities', '0002_row_ids'),
        ('filings', '0003_qa_records'),
        ('imports', '0001_initial'),
        ('protocols', '0004_named_conditions'),
    ]

    operations = [
        migrations.RenameModel(
            old_name='Organisation',
            new_name='Organization',
        ),
        migrations.RenameField(
            model_name='user',
            old_name='organisation',
            new_name='organization',
        ),
        migrations.RenameField(
            model_name='invitation',
            old_name='organisation_name',
            new_name='organization_name',
        ),
        migrations.AlterField(
            model_name='invitation',
            name='is_administrator',
            field=models.BooleanField(default=False, verbose_name='administers the organization'),
        ),
        migrations.AlterField(
            model_name='user',
            name='is_administrator',
            field=models.BooleanField(default=False, verbose_name='administers the organization'),
        ),
    ]
