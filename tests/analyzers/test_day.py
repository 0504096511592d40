"""An analyzer day through its page. The logs are invented, and the expected values are worked out here."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from statistics import mean, stdev

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from stacktest.analyzers.selectors import LOGGER, MONITOR, Day
from stacktest.calc.analyzer_day.accuracy import audit_steps
from stacktest.calc.engine.evaluate import evaluate
from stacktest.demo.analyzer_logs import as_csv, logger_file, monitor_file
from stacktest.demo.analyzers import load_analyzer_days, set_up
from stacktest.demo.equipment import load_equipment
from stacktest.editor.services import editing
from stacktest.formats.testfile import dump_test, load_test
from stacktest.runs.models import Test
from stacktest.runs.windows import window_for
from tests.submitting import submitted
from tests.world import signed_in

TODAY, GASES = date.today() - timedelta(1), ["o2", "nox"]


class Page:
    def __init__(self, day, user):
        self.day, self.user, self.client = day, user, signed_in(user)

    def set_up(self, log):
        set_up(self.day, self.user, as_csv(log), GASES, 21)
        return self

    def get(self):
        return html.fromstring(self.client.get(self.day.get_absolute_url()).text)

    def post(self, action, **entries):
        response = self.client.post(self.day.get_absolute_url(), {"action": action, **entries}, follow=True)
        self.day.refresh_from_db()
        return " ".join(html.fromstring(response.text).text_content().split())

    def send(self, action, page=None, **typed):
        """The form as the page shows it, with these entries."""
        form = (self.get() if page is None else page).xpath(f"//form[.//button[@value='{action}']]")[0]
        return self.post(action, **{name: text or "" for name, text in form.form_values()} | typed)

    def upload(self, table, role=LOGGER):
        return self.post("upload", role=role, upload=SimpleUploadedFile(f"{len(table)}.csv", as_csv(table)))

    def window(self, name, at=0):
        return [each for each in Day(self.day).windows if str(each) == name][at].id

    def run(self, number, method="7E"):
        return self.day.test.runs.get(method=method, number=number)


@pytest.fixture
def page(day, world):
    return Page(day, world.tester)


def log_of(runs=3):
    return logger_file(TODAY, GASES, runs, 21)


def between(log, start, end):
    times = log.iloc[:, 0].dt.time
    return (times >= time.fromisoformat(start)) & (times < time.fromisoformat(end))


def test_the_results_are_those_of_the_same_data_typed_sheet_by_sheet(page):
    page.set_up(log := log_of()).send("windows")
    data = page.day.test.data()
    typed = dump_test(data)
    for run in typed["runs"]:
        column = "NOx (ppm)" if run["method"] == "7E" else "O2 (%)"
        rows = log[between(log, run["sheet"]["start"], run["sheet"]["end"])]
        run["sheet"]["logged"] = [
            {"time": f"{at:%H:%M:%S}", "value": str(value)}
            for at, value in zip(rows.Timestamp, rows[column], strict=True)
        ]
    ours, theirs = (
        {key: each.value for key, each in evaluate(test).figures.items() if each.name == "bias_corrected"}
        for test in (data, load_test(typed))
    )
    assert len(ours) == 6 and ours == pytest.approx(theirs, rel=Decimal("1e-9"))
    first, second = (page.run(number).sheet("sheet") for number in (1, 2))
    assert (first.zero_after, first.upscale_after) == (second.zero_before, second.upscale_before)
    # The invented analyzer is 0.1 ppm high, loses 1% in the line, and converts 96% of 45.1 ppm.
    assert [float(row.response) for row in first.gases] == pytest.approx([0.1, 49.7, 98.8], abs=0.08)
    assert float(first.upscale_before) == pytest.approx(49.6 * 0.99 + 0.1, abs=0.08)
    assert float(first.converter_response) == pytest.approx(45.1 * 0.96 + 0.1, abs=0.08)
    steam = log[between(log, "07:23", "07:44")]["Steam flow (klb/hr)"].mean()
    (row,) = page.run(1).sheet_in_effect("process").parameters
    assert (row.parameter, float(row.value)) == ("Steam flow", pytest.approx(steam, rel=1e-5))


def test_a_grown_file_adds_proposals_and_leaves_the_confirmed_runs(page):
    log = log_of()
    page.set_up(log[between(log, "07:00", "08:05")]).send("windows")
    before = page.run(1).sheets
    assert "10 proposed" in page.upload(log) and page.day.test.runs.count() == 2
    assert "fills 6 sheets" in page.send("windows") and page.run(1).sheets == before
    logs = page.day.test.attachments.filter(topic="field_data")
    assert [each.superseded for each in logs] == [True, False]
    log.loc[100, "NOx (ppm)"] += 1
    assert 'row 103: "NOx (ppm)" differs from the earlier file' in page.upload(log)
    assert page.day.files.count() == 1


def test_a_file_that_goes_on_from_the_first_is_joined_to_it(page):
    log = log_of()
    page.set_up(log[:400]).upload(log[400:])
    assert "fills 6 sheets" in page.send("windows")
    assert (
        f"rows 339 to 402; {len(log) - 400}.csv, rows 3 to 64"
        in page.client.get(page.run(2).get_absolute_url()).text
    )


def test_a_gap_is_named_and_fails_the_run(page):
    log = log_of()
    text = page.set_up(log[~between(log, "08:00", "08:05")]).send("windows")
    assert "no rows between 07:59:50 and 08:05" in text
    assert "Run 2 has no valid reading in 5 of its minutes, from 08:00" in text
    failed = {check.scope.run for check in page.day.test.evaluated()[1].checks if check.blocks}
    assert failed == {page.run(2).key, page.run(2, "3A").key}
    assert not page.run(2).sheet_in_effect("process").parameters


def test_a_clock_change_is_named(page):
    log = log_of()
    log.loc[400:, "Timestamp"] -= timedelta(hours=1)
    assert "row 403, column A (Timestamp): the clock changes from 08:06:30 to 07:06:40" in page.upload(log)
    assert not page.day.files.exists()
    log.loc[400:, "Timestamp"] += timedelta(hours=2)
    assert "one hour, as when a clock is changed" in page.set_up(log).get().text_content()


def test_a_check_with_no_plateau_stays_blank_until_it_is_placed_by_hand(page):
    log = log_of()
    climbing = between(log, "07:52", "07:54")
    log.loc[climbing, "NOx (ppm)"] = [36 + 2 * step for step in range(12)]
    text = page.set_up(log).send("windows")
    assert "NOx: no plateau for the mid gas in the bias check after Run 1" in text
    assert page.run(1).sheet("sheet").upscale_after is page.run(2).sheet("sheet").upscale_before is None
    text = page.send("windows", **{"new": "system:nox:mid", "new-start": "07:53", "new-end": "07:53:30"})
    assert page.run(1).sheet("sheet").upscale_after == 50 and "do not show a steady plateau" in text


def test_a_failed_bias_check_is_found_and_holds_up_the_runs_until_a_new_calibration(page):
    log = log_of()
    log.loc[between(log, "07:52:40", "07:54"), "NOx (ppm)"] += 7
    page.set_up(log).send("windows")
    failed = {check.scope.run for check in page.day.test.evaluated()[1].checks if check.blocks}
    assert failed == {page.run(number).key for number in (1, 2, 3)}


def test_what_a_person_typed_stays_until_they_give_it_up(page):
    page.set_up(log_of()).send("windows")
    ours = page.run(1).sheet("sheet").zero_after
    with editing(page.run(1), page.user) as sheets:
        sheets.set("sheet.zero_after", "0.5")
    text = page.send("windows", **{f"{page.window('Run 1')}-end": "07:43"})
    assert f"Zero gas, after the run: 0.5, where this day gives {ours}" in text
    assert (page.run(1).sheet("sheet").zero_after, len(page.run(1).sheet("sheet").logged)) == (
        Decimal("0.5"),
        20,
    )
    assert "keeps what was typed" not in page.send("replace")
    assert page.run(1).sheet("sheet").zero_after == ours


def test_a_sheet_in_another_unit_is_given_nothing(page):
    run = page.day.test.runs.create(method="7E", number=1, location=page.day.location)
    with editing(run, page.user) as sheets:
        sheets.set("sheet.unit", "ppmvw")
    assert "the day puts nothing on that sheet" in page.set_up(log_of()).send("windows")
    assert page.run(1).sheets["sheet"] == {"unit": "ppmvw"}


def test_a_longer_train_keeps_the_runs_times_and_the_analyzers_get_their_own(page):
    with editing(window := window_for(page.day.test, "normal", 1), page.user) as sheets:
        for name, entry in (("date", TODAY), ("start", "07:05"), ("end", "07:50")):
            sheets.set(f"sheet.{name}", entry)
    page.set_up(log_of()).send("windows")
    window.refresh_from_db()
    assert (window.times.start, page.run(1).sheet_in_effect().start) == (time(7, 5), time(7, 23))


def test_times_changed_on_the_runs_page_are_offered_again(page):
    page.set_up(log_of()).send("windows")
    with editing(page.run(1).window, page.user) as sheets:
        sheets.set("sheet.end", "07:45")
    assert "The times of Run 1 were changed" in page.get().text_content()
    assert "were changed" not in page.send("windows")
    assert len(page.run(1).sheet("sheet").logged) == 22 and page.run(1).sheet("sheet").end is None
    page.send("windows", **{f"{page.window('Run 1')}-end": "07:44"})
    assert (page.run(1).window.times.end, page.run(1).sheet_in_effect().end) == (time(7, 45), time(7, 44))


def test_only_what_was_seen_is_confirmed(page):
    log = log_of()
    stale = page.set_up(log[between(log, "07:00", "08:05")]).get()
    page.upload(log)
    assert "changed since you opened this page" in page.send("windows", stale)
    assert not page.day.test.runs.exists()


@pytest.mark.parametrize(
    ("part", "typed", "message"),
    [
        ("end", "07:53", "overlaps Bias check"),
        ("end", "07:20", "The end must be after the start"),
        ("start", "soon", "Enter a time as HH:MM"),
        ("number", "2", "Run 2 is there twice"),
    ],
)
def test_an_impossible_window_is_refused(page, part, typed, message):
    page.set_up(log_of())
    assert message in page.send("windows", **{f"{page.window('Run 1')}-{part}": typed})
    assert not page.day.windows


def test_a_run_that_is_left_out_or_a_file_that_is_removed_leaves_the_sheets(page):
    page.set_up(log_of()).send("windows")
    assert "fills 4 sheets" in page.send("windows", **{f"{page.window('Run 3')}-out": "on"})
    assert page.day.test.runs.count() == 4 and not Day(page.day).proposed
    page.post("remove_files", role=LOGGER)
    assert not page.day.test.runs.exists() and not any(
        each.has_entries for each in page.day.test.windows.all()
    )


def test_a_stratification_traverse_is_split_among_its_points(page):
    page.set_up(log := log_of()).send(
        "windows", **{"new": "point:o2:3", "new-start": "07:24", "new-end": "07:33"}
    )
    points = [float(row.value) for row in page.run(1, "3A").sheet("sheet").stratification]
    edges = ("07:24", "07:27"), ("07:27", "07:30"), ("07:30", "07:33")
    assert points == pytest.approx([log[between(log, *each)]["O2 (%)"].mean() for each in edges], rel=1e-5)


def test_the_reader_asks_about_a_code_and_a_missing_date(page):
    log = log_of(1)
    log["Timestamp"] = log.Timestamp.dt.time
    log.loc[160, "NOx (ppm)"] = 9999
    assert "On which day does it begin?" in page.upload(log)
    assert "9999 ppm is far from all the other readings" in page.send("answer", reply=str(TODAY))
    assert "Not counted: 1 invalid" in page.send("answer", reply="missing")
    assert Day(page.day).date == TODAY


def test_a_column_in_another_unit_is_refused(page):
    page.upload(log_of(1).rename(columns={"NOx (ppm)": "NOx (ppb)"}))
    assert "is in ppb, not ppmvd" in page.send("channels")


def accuracy(pairs):
    apart, t_value = [rm - cems for rm, cems in pairs], {2: 12.706, 9: 2.306, 10: 2.262}[len(pairs)]
    return 100 * (abs(mean(apart)) + t_value * stdev(apart) / len(pairs) ** 0.5) / mean(rm for rm, _ in pairs)


def test_an_audit_pairs_by_time_and_shows_what_each_rejection_would_do(page):
    page.set_up(log_of(10)).send("windows")
    page.upload(export := monitor_file(TODAY, ahead=7), MONITOR)
    assert "This field is required" in page.send("monitor", load="90")
    page.send("monitor", offset="7", load="90")
    audit, pairs = page.day.test.runs.get(series="NOx (ppm)"), []
    for number in range(1, 11):
        sheet = page.run(number).sheet_in_effect()
        zero, upscale = (
            (sheet.zero_before + sheet.zero_after) / 2,
            (sheet.upscale_before + sheet.upscale_after) / 2,
        )
        reference = (mean(row.value for row in sheet.logged) - zero) * Decimal("49.6") / (upscale - zero)
        times = (f"{at + timedelta(minutes=7):%H:%M}" for at in sheet.period)
        pairs.append((float(reference), export[between(export, *times)]["NOx (ppm)"].mean()))
    steps = audit_steps(page.day.test.data())[audit.key]
    found = [steps[1].so_far, steps[9].so_far, steps[3].if_switched]
    expected = [accuracy(pairs[:2]), accuracy(pairs), accuracy(pairs[:3] + pairs[4:])]
    assert [float(each) for each in found] == pytest.approx(expected, rel=1e-3)

    def verdict():
        return next(each for each in page.day.test.evaluated()[1].verdicts if each.scope.run == audit.key)

    page.post("reject", sheet=audit.pk, run=4)
    page.send("windows")  # the rejection outlasts a refill
    assert verdict().answers.tone == "complies" and float(verdict().result.value) == pytest.approx(
        expected[2], rel=1e-3
    )
    with editing(page.run(1).window, page.user) as sheets:
        sheets.set("sheet.start", "07:25")
    assert verdict().answers.tone == "indeterminate"
    page.post("remove_files", role=MONITOR)
    page.upload(export.drop(index=65), MONITOR)
    assert "Run 2: “NOx (ppm)” has no valid reading in 1 of its minutes" in page.get().text_content()
    assert verdict().result.value is None


def test_the_demonstrations_day_and_audit_comply(world):
    load_equipment(world.tester)
    load_analyzer_days(world.facility, world.tester)
    evaluations = [test.evaluated()[1] for test in Test.objects.order_by("pk")]
    assert [(len(each.verdicts), each.answers.tone) for each in evaluations] == [
        (2, "complies"),
        (3, "complies"),
    ]
    assert evaluations[1].verdicts[2].title == "Nitrogen oxides monitor, relative accuracy in lb/MMBtu"


def test_stack_gas_near_the_mid_gas_is_no_plateau(page):
    log = log_of()
    for start, end in (("07:21:30", "07:48"), ("07:54:30", "08:21"), ("08:27:30", "08:54")):
        log.loc[between(log, start, end), "NOx (ppm)"] += 18
    assert "fills 6 sheets No check is missed" in page.set_up(log).send("windows").replace("All checks ", "")


def test_after_a_recalibration_the_next_run_takes_the_new_one(page):
    log = log_of(2)
    again = log[between(log, "07:03", "07:21")].assign(**{"NOx (ppm)": lambda rows: rows["NOx (ppm)"] + 1})
    log = pd.concat([log[between(log, "07:00", "07:54")], again, log[between(log, "07:54", "12:00")]])
    log["Timestamp"] = pd.date_range(datetime.combine(TODAY, time(7)), periods=len(log), freq="10s")
    page.set_up(log).send("windows", checked="on")
    first, second = (page.run(number).sheet("sheet") for number in (1, 2))
    found = [first.gases[0].response, first.zero_after, second.gases[0].response, second.zero_before]
    assert [round(each) for each in found] == [0, 0, 1, 1]


def test_one_minute_readings_that_pass_midnight_serve(page):
    log = logger_file(TODAY - timedelta(1), GASES, 2, 21, every=60)
    log["Timestamp"] += timedelta(hours=16, minutes=30)
    assert "fills 4 sheets" in page.set_up(log).send("windows")
    assert not [check for check in page.day.test.evaluated()[1].checks if check.blocks]
    assert [page.run(number).sheet_in_effect().date for number in (1, 2)] == [TODAY - timedelta(1), TODAY]


def test_air_before_and_after_the_day_is_no_calibration_gas(page):
    log = log_of(1)
    air = log[:60].assign(**{"O2 (%)": 20.7, "NOx (ppm)": 0.0})
    log = pd.concat([air, log[between(log, "07:03", "07:54")], air])
    log["Timestamp"] = pd.date_range(datetime.combine(TODAY, time(7)), periods=len(log), freq="10s")
    assert "fills 2 sheets" in page.set_up(log).send("windows")
    sheet = page.run(1, "3A").sheet("sheet")
    assert (round(sheet.gases[2].response, 1), sheet.upscale) == (Decimal("20.9"), "mid")


def test_flow_and_emission_rate_audits_take_the_flow_from_the_traverse_of_each_run(page):
    page.set_up(log_of(2)).send("windows")
    for number in (1, 2):
        run = page.day.test.runs.create(method="2", number=number, location=page.day.location)
        with editing(run, page.user) as sheets:
            sheets.set("sheet.flow", "20000")
    export = monitor_file(TODAY, 0).iloc[:, :1].assign(**{"Flow (dscfh)": 1_190_000, "NOx (lb/hr)": 4.5})
    page.upload(export, MONITOR)
    page.send("monitor", offset="0", load="90")
    audits = list(page.day.test.runs.filter(method="RATA"))
    flow, rate = (audit_steps(page.day.test.data())[audit.key][0] for audit in audits)
    assert [audit.sheet("sheet").specification for audit in audits] == ["6", "6"]
    assert flow.difference.value == 20_000 * 60 - 1_190_000
    assert float(rate.reference.value) == pytest.approx(32.4 * 1.194e-7 * 20_000 * 60, rel=0.005)


def test_each_run_may_have_its_own_condition(page):
    page.set_up(log_of(2))
    second = page.window("Run 2")
    page.send("windows", **{f"{second}-condition": "Low load", f"{second}-number": "1"})
    found = page.day.test.runs.filter(method="7E").values_list("condition", "number")
    assert list(found) == [("normal", 1), ("Low load", 1)]


def test_a_submitted_day_is_shown_and_cannot_be_changed(page, world):
    page.set_up(log_of(1)).send("windows")
    submitted(world, page.day.test)
    assert len(page.get().xpath("//fieldset[@disabled]")) == 2
    page.post("remove_files", role=LOGGER)
    assert page.day.windows and page.day.files.exists()
