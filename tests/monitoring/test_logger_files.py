import numpy as np
import pytest

from stacktest.formats.monitor_log import decode
from stacktest.monitoring.models import LogImport
from tests.formats.cases import case
from tests.monitoring.plants import Plant, csv, url

FAULTY = {"PM CPMS (mA)": [8, 8, 0, 8, 8], "PM status": ["ok", "ok", "fault", "ok", "ok"]}


@pytest.fixture
def plant(world):
    return Plant(world)


def as_offered(plant, log, **changes):
    form = plant.client.get(url("columns", log)).context["form"]
    entries = {name: form[name].value() or "" for name in form.fields} | {"clock": "utc"} | changes
    plant.post(url("columns", log), **entries | {"time_marks": entries["time_marks"] or "start"})
    return LogImport.objects.get(pk=log.pk)


def valid(plant, parameter):
    channel = decode(plant.monitor(parameter).months.get().packed)
    return channel.value[channel.flag == 0]


@pytest.mark.parametrize(
    ("name", "column", "parameter", "mean"),
    [
        ("log-status-column.csv", 1, "so2", 21),
        ("log-substitute-hours.csv", 8, "sorbent_rate", 100),
        ("log-toa5.dat", 2, "inlet_temperature", 353),
        ("opacity-percent-strict.xlsx", 1, "moisture", 25),
        ("opacity-percent.ods", 1, "moisture", 25),
        ("log-historian-states.csv", 1, "inlet_temperature", 350),
        ("log-space-separated.dat", 3, "hcl_cpms", 2.4),
        ("log-signed-trailer.txt", 1, "so2", 5.5),
        ("log-fractions-of-a-second.csv", 1, "thc", 12.5),
    ],
)
def test_loggers_files_on_the_page(plant, name, column, parameter, mean):
    log = as_offered(plant, plant.upload(case(name).read_bytes()), **{f"holds_{column}": f"{parameter}@"})
    if log.step == "question":
        assert log.outcome["key"].startswith("units:")
        log = plant.answer(log, "same")
    assert np.mean(valid(plant, parameter)) == pytest.approx(mean)
    assert log.mapping["time_marks"] == ("end" if "toa5" in name else "start")


def test_a_status_column_under_a_shorter_name_is_offered(plant):
    as_offered(plant, plant.upload(csv(FAULTY)))
    assert valid(plant, "pm_cpms").tolist() == [8] * 4


def test_dropping_a_status_column_is_asked_shown_next_time_and_can_be_changed(plant):
    log = as_offered(plant, plant.upload(csv(FAULTY)), flag_1="")
    assert '"PM status"' in log.outcome["prompt"] and plant.answer(log, "ignore").step == "done"
    again = plant.upload(csv(FAULTY))
    page = plant.client.get(url("columns", again)).text
    assert "as they were for log.csv" in page and "<strong>No: leave it out</strong>" in page
    assert as_offered(plant, again, as_before="").outcome["key"] == "column:C"


def test_a_parameter_knows_what_is_possible_where_the_heading_has_no_unit(plant):
    log = plant.load(csv({"TT-101": [260, -400, 261]}), "inlet_temperature")
    assert "-400 °F is outside what is possible" in log.outcome["prompt"]
    plant.answer(log, "missing")
    assert valid(plant, "inlet_temperature").tolist() == [260, 261]


def test_percentages_in_a_binary_workbook_are_refused_by_name(plant):
    assert ".xlsb" in plant.upload(case("opacity-percent.xlsb").read_bytes()).outcome["reason"]
