from importlib import import_module

import pytest
from django.apps import apps
from django.utils.module_loading import import_string

from stacktest.jobs.models import Job

FUNCTIONS_OF_0_1_0 = [
    "stacktest.filings.importing._import",
    "stacktest.monitoring.importing.read_import",
    "stacktest.monitoring.judging.judge_unit",
    "stacktest.reports.building._build",
]


@pytest.mark.parametrize("path", FUNCTIONS_OF_0_1_0)
def test_a_stored_job_finds_its_function(db, path):
    Job.objects.create(function=path)
    import_module("stacktest.jobs.migrations.0002_moved_functions").follow_moves(apps, None)
    assert callable(import_string(Job.objects.get().function))
