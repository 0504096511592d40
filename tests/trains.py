"""Invented but consistent field sheets for the sampling trains, and ways to alter and inspect them."""

from math import sqrt

from tests.cases import TRAIN, evaluated, run, statuses

HEADS = (0.66, 0.74, 0.81, 0.85, 0.79, 0.70, 0.68, 0.76, 0.83, 0.84, 0.78, 0.71)
STACK_TEMPERATURES = (322, 324, 326, 327, 326, 323, 321, 324, 327, 328, 326, 324)

METER = {
    "meter_box": "MB-7",
    "meter_factor": "0.998",
    "orifice_constant": "1.84",
    "meter_box_calibrated": "2025-03-04",
    "meter_box_due": "2025-09-04",
    "post_meter_factor": "1.006",
    "pre_leak_rate": "0.004",
    "post_leak_rate": "0.002",
    "post_leak_vacuum": "8",
    "field_balance_error": "0.1",
}
PITOT = {
    "pitot": "P-12",
    "pitot_coefficient": "0.84",
    "pitot_leak_passed": True,
    "pitot_calibrated": "2025-01-15",
    "pitot_due": "2026-01-15",
    "sensor_reading": "324",
    "sensor_reference": "326",
    "oxygen": "7.2",
    "carbon_dioxide": "10.8",
}
DAY = {"date": "2025-06-10", "start": "09:00", "barometric": "29.42", "static_pressure": "-0.55"}


def velocity_readings():
    return [
        {
            "point": f"{'AB'[index // 6]}{index % 6 + 1}",
            "velocity_head": f"{head:.2f}",
            "stack_temperature": str(stack),
        }
        for index, (head, stack) in enumerate(zip(HEADS, STACK_TEMPERATURES, strict=True))
    ]


def train_sheet(minutes=8, filter_temperature=250, **columns):
    """Twelve points on two ports of a 72 in. stack, sampled close to isokinetic."""
    rows, meter = [], 412.305
    for index, (row, head) in enumerate(zip(velocity_readings(), HEADS, strict=True)):
        rows.append(
            row
            | {
                "minutes": str(minutes),
                "meter": f"{meter:.3f}",
                "orifice": f"{2.445 * head:.2f}",
                "meter_inlet": str(79 + index // 2),
                "meter_outlet": str(78 + index // 3),
                "probe_temperature": str(filter_temperature + 1 + index % 3),
                "filter_temperature": str(filter_temperature + index % 4),
                "exit_temperature": str(54 + index // 2),
                "vacuum": str(4 + index // 4),
            }
            | columns
        )
        meter += 0.868 * sqrt(head) * minutes
        if index % 6 == 5:
            rows.append({"point": "End", "meter": f"{meter:.3f}"})
    end = 9 * 60 + 12 * minutes + 9
    gains = (
        ("Impinger 1", 712.4, 15.4),
        ("Impinger 2", 698.1, 4.6),
        ("Impinger 3", 605.7, 0.8),
        ("Silica gel", 861.3, 1.9),
    )
    return (
        DAY
        | PITOT
        | METER
        | {
            "end": f"{end // 60}:{end % 60:02}",
            "nozzle": "N-250",
            "nozzle_diameter": "0.250",
            "nozzle_calibrated": "2025-06-09",
            "nozzle_first": "0.249",
            "nozzle_second": "0.250",
            "nozzle_third": "0.251",
            "readings": rows,
            "impingers": [
                {"container": name, "initial": str(initial), "final": f"{initial + gain * minutes:.1f}"}
                for name, initial, gain in gains
            ],
        }
    )


def vector(method="5", number=1, reading=None, **changes):
    """The Method 5 test vector as a run, with changes to its sheet and to its one reading."""
    first, end = TRAIN["readings"]
    return run(method, number, **TRAIN | {"readings": [first | (reading or {}), end]} | changes)


def outcome(name, *runs, **fields):
    """The worst status among the checks of that name, or None if none was made."""
    return min(statuses(evaluated(*runs, **fields), name), key=lambda status: status.rank, default=None)


def refused(*runs):
    """The cells that hold an impossible entry."""
    return [check.cell.path.removeprefix("sheet.") for check in evaluated(*runs).errors]


def read_at_ends(rows):
    """The same traverse, as a crew that reads the meter at the end of each point writes it."""
    turned = []
    for before, row, after in zip([None, *rows], rows, rows[1:], strict=False):
        if before is None or before["point"] == "End":
            turned.append({"point": "Start", "meter": row["meter"]})
        if row["point"] != "End":
            turned.append(row | {"meter": after["meter"]})
    return turned
