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
    "weighings": [
        {"item": "filter_final", "weight": "433.8", "hours": "6.5"},
        {"item": "rinse_final", "weight": "65436.6", "hours": "7"},
    ],
}
