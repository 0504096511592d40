import random
from datetime import UTC, datetime, timedelta

import pytest

from stacktest.cli import main
from tests.formats.cases import case

START = datetime(2025, 6, 17, 8, tzinfo=UTC)


@pytest.fixture
def averages(tmp_path, capsys):
    def averages(source, value, *answers, window="hour"):
        if isinstance(source, list):
            (tmp_path / "log.csv").write_text("\n".join(source))
        path = tmp_path / "log.csv" if isinstance(source, list) else case(source)
        options = [word for answer in answers for word in ("--answer", answer)]
        status = main(["averages", str(path), "--value", value, "--window", window, *options])
        out, err = capsys.readouterr()
        return None if status else [line.split(",", 1)[1] for line in out.splitlines()[1:]], err

    return averages


def log(heading, cells, form="%Y-%m-%d %H:%M"):
    stamps = (format(START + timedelta(minutes=at), form) for at in range(len(cells)))
    return [heading, *(f"{stamp},{cell}" for stamp, cell in zip(stamps, cells, strict=True))]


@pytest.mark.parametrize(
    ("name", "value", "window", "rows", "note"),
    [
        ("log-status-column.csv", "NOx", "hour", ["40,21"], "2 calibration, 2 maintenance"),
        (
            "log-substitute-hours.csv",
            "SO2 Mass (lbs)",
            "8-hour-block",
            ["6,100"],
            "SO2 Mass Measure Indicator",
        ),
        ("log-substitute-hours.csv", "NOx Rate", "8-hour-block", ["8,0.0835"], "8 valid readings"),
        ("log-toa5.dat", "Temp_Avg", "hour", ["60,303", "60,403"], "the end of its interval"),
        ("opacity-percent-strict.xlsx", "Opacity", "hour", ["60,25"], "in %"),
        ("opacity-percent.ods", "Opacity", "hour", ["60,25"], "in %"),
        ("opacity-percent.xlsb", "Opacity", "hour", None, ".xlsb"),
        ("log-historian-states.csv", "K1.BH.INLET_TEMP", "hour", ["45,350"], '"Bad Input" as missing'),
        ("log-space-separated.dat", "HCl", "hour", ["60,2.4"], 'not used: "ALARM_STATUS", "H2O"'),
        ("log-signed-trailer.txt", "[NH3]_ppm", "hour", ["60,5.5"], "signature"),
        ("log-fractions-of-a-second.csv", "CH4", "day", ["1,12.5"], "6 valid readings"),
    ],
)
def test_loggers_files(averages, name, value, window, rows, note):
    found, notes = averages(name, value, window=window)
    assert found == rows and note in notes, notes


@pytest.mark.parametrize("code", ["-999.9", "9999.9", "0", "-88", "3000"])
def test_a_code_for_no_reading_is_asked_about(averages, code):
    lines = log("Time,Kiln (°F)", [code if at % 60 == 7 else 260 for at in range(180)])
    found, question = averages(lines, "Kiln")
    assert found is None and f"--answer value:B:{code}=missing" in question
    assert averages(lines, "Kiln", f"value:B:{code}=missing")[0] == ["59,260"] * 3


@pytest.mark.parametrize("cells", [[0.2, -0.3, 0.1, 0] * 15, [10] * 50 + [100] * 10, [*range(10, 69), 900]])
def test_drift_a_step_and_one_spike_are_readings(averages, cells):
    [row] = averages(log("Time,THC (ppm)", cells), "THC")[0]
    assert float(row.removeprefix("60,")) == pytest.approx(sum(cells) / 60)


@pytest.mark.parametrize(
    ("cells", "answer", "row"),
    [
        (["#DIV/0!"] * 2, "word:#DIV/0!=missing", "58,10"),
        (["***"] * 2, "word:***=invalid", "58,10"),
        (["<Samp"] * 2, "word:<Samp=missing", "58,10"),
        (["1217.28*", "9*"], "word:N*=calibration", "58,10"),
        (["30*", "50*"], "word:N*=valid", "60,11"),
    ],
)
def test_each_word_is_asked_about_once(averages, cells, answer, row):
    lines = log("Time,THC", [10] * 30 + cells + [10] * 28)
    assert answer in averages(lines, "THC")[1]
    assert averages(lines, "THC", answer)[0] == [row]


@pytest.mark.parametrize(
    "lines",
    [
        ["epoch,THC", *(f"{int(START.timestamp()) + 900 * at},{at}" for at in range(4))],
        ["THC,Time", *(f"{at},{int(START.timestamp()) + 900 * at}000" for at in range(4))],
        ["Date,Time,THC", *(f"20250617,08{15 * at:02}00,{at}" for at in range(4))],
        ["Date,hhmmss,THC", *(f"6/17/2025,8{15 * at:02}00,{at}" for at in range(4))],
        ["Time THC (ppm) O2", *(f"6/17/2025 8:{15 * at:02} AM {at} 9" for at in range(4))],
        ["# Date Time THC", *(f"2025-06-17 08:{15 * at:02} {at},0" for at in range(4))],
        ["Time stamp   THC   O2 dry", *(f"2025-06-17 08:{15 * at:02}   {at}   9" for at in range(4))],
    ],
)
def test_forms_of_time_and_spacing(averages, lines):
    found, notes = averages(lines, "THC")
    assert found == ["60,1.5"] and "June 17, 2025, at 08:00:00" in notes


def test_status_columns_of_one_name_each_belong_to_the_column_before(averages):
    lines = log("Time,THC,Status,O2,Status", ["10,ok,0,CAL"] * 2 + ["90,CAL,9,ok"] + ["10,ok,9,ok"] * 57)
    assert (averages(lines, "THC")[0], averages(lines, "O2")[0]) == (["59,10"], ["58,9"])


def test_a_gap_among_spaced_values_is_refused(averages):
    lines = ["Date Time CO THC", *(f"2025-06-17 08:{at:02} {'' if at == 2 else 7} 9" for at in range(5))]
    assert "Row 4 has 3 values" in averages(lines, "CO")[1]


STATUSES = [
    ("Status", "OK", "CAL"),
    ("THC_QC", "0", "3"),
    ("Mode", "Run", "Bottle"),
    ("Zustand", "Messen", "Wartung"),
    ("Span", "0", "1"),
    ("THC_st", "0", "2"),
    ("Unit status", "Normal", "Calibration"),
    ("Cal active", "no", "yes"),
    ("Comment", "", "span gas on"),
    ("", "", "*"),
    ("Analyzer state", "1", "4"),
    ("THC Measure Indicator", "Measured", "Other"),
]


@pytest.mark.parametrize("seed", range(60))
def test_a_marked_flagged_or_foreign_row_gives_the_clean_result_or_asks(averages, seed):
    chance = random.Random(seed)
    values = [round(chance.uniform(15, 25), 2) for _ in range(60)]
    spoiled, wrong = chance.sample(range(1, 59), chance.randint(2, 6)), round(chance.uniform(26, 40), 2)
    heading, good, bad = STATUSES[seed // 3 % len(STATUSES)]
    mark = chance.choice(["{}*", "{} C", "<{}", "({})", "Fehler", "#VALUE!", "-9999.99", "32767", "-7777"])
    cells = [f"{value},1,{good}" for value in values]
    for at in spoiled:
        cells[at] = f"{wrong},1,{bad}" if seed % 3 == 0 else f"{mark.format(wrong)},1,{good}"
    lines = log(f"Time,THC (ppm),Unit on,{heading}", cells)
    for at in spoiled if seed % 3 == 2 else ():
        lines[at + 1] = chance.choice(
            [f"Average,{wrong}", "Logger restarted", lines[0], f"Max,{wrong}", ",ppb"]
        )
    found, notes = averages(lines, "THC")
    clean = [value for at, value in enumerate(values) if at not in spoiled]
    if found is None:
        assert "--answer" in notes or "ow " in notes, notes
    else:
        minutes, average = found[0].split(",")
        assert (int(minutes), float(average)) == (len(clean), pytest.approx(sum(clean) / len(clean)))
