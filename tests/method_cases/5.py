"""One clean Method 5 run, with the set-up aid filled in. Invented data."""

from tests.trains import train_sheet

SHEET = train_sheet() | {
    "expected_velocity_head": "0.76",
    "expected_stack_temperature": "325",
    "expected_meter_temperature": "80",
    "estimated_moisture": "11",
    "filter_tare": "371.2",
    "filter_final": "433.5",
    "rinse_tare": "65412.8",
    "rinse_final": "65436.3",
    "rinse_volume": "120",
    "blank_volume": "200",
    "blank_residue": "0.6",
    "balance_error": "0.1",
    "weighings": [
        {"item": "filter_tare", "weight": "371.3", "hours": "6.5"},
        {"item": "rinse_tare", "weight": "65413.0", "hours": "7"},
        {"item": "filter_final", "weight": "433.8", "hours": "6.5"},
        {"item": "rinse_final", "weight": "65436.6", "hours": "7"},
    ],
}
