from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('accounts', '0004_us_english'),
        ('imports', '0001_initial'),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name='columnmapping',
            name='one_mapping_per_layout',
        ),
        migrations.RenameField(
            model_name='columnmapping',
            old_name='organisation',
            new_name='organization',
        ),
        migrations.AddConstraint(
            model_name='columnmapping',
            constraint=models.UniqueConstraint(fields=('organization', 'purpose', 'layout'), name='one_mapping_per_layout'),
        ),
    ]
