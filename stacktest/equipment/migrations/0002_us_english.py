from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('accounts', '0004_us_english'),
        ('equipment', '0001_initial'),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name='item',
            name='one_item_per_id',
        ),
        migrations.RenameField(
            model_name='item',
            old_name='organisation',
            new_name='organization',
        ),
        migrations.AddConstraint(
            model_name='item',
            constraint=models.UniqueConstraint(fields=('organization', 'kind', 'name'), name='one_item_per_id'),
        ),
    ]
