from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone

from stacktest.demo.examples import example
from tests.world import signed_in


@pytest.mark.parametrize("today", [date(2026, 1, 5), date(2031, 8, 20)])
def test_an_invented_test_is_recent_on_any_date_and_its_unit_keeps_its_own(monkeypatch, today):
    monkeypatch.setattr(timezone, "localdate", lambda: today)
    data = example("battery-lead-oxide")
    (day,) = data.days
    assert 0 < (today - day).days < 60  # its report is due in 60
    assert all(run.sheet.pitot_calibrated < day < run.sheet.pitot_due for run in data.runs)
    assert data.profile.commenced == date(2009, 6, 15)


def test_a_public_filing_keeps_its_true_dates():
    assert list(example("furnace-chromium").days) == [date(2025, 3, 12), date(2025, 3, 13)]


@pytest.mark.parametrize("demo", [True, False])
def test_only_the_demo_suggests_things_to_try(world, settings, demo):
    settings.DEMO = demo
    test = world.test("cement-worked-75-percent")
    home = signed_in(world.tester).get(reverse("home")).text
    assert (reverse("runs:results", args=[test.pk]) in home) is demo
