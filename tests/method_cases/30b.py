"""One clean Method 30B run, whose field recovery comes from a separate test. Invented data."""

_LEAKS = {"pre_leak_rate": "0.004", "post_leak_rate": "0.006"}

SHEET = {
    "date": "2025-06-10",
    "start": "09:00",
    "end": "10:00",
    "barometric": "29.42",
    "meter_box": "HG-2",
    "meter_box_calibrated": "2025-03-04",
    "meter_box_due": "2025-09-04",
    "oxygen": "7.2",
    "flow": "60500",
    "traps": [
        {
            "trap": "OL51204",
            "meter_factor": "1.003",
            "metered": "60.21",
            "meter_temperature": "81",
            "first_section": "212.4",
            "second_section": "1.1",
            "post_meter_factor": "1.008",
            **_LEAKS,
        },
        {
            "trap": "OL51205",
            "meter_factor": "0.997",
            "metered": "60.08",
            "meter_temperature": "83",
            "first_section": "404.9",
            "second_section": "1.6",
            "spike": "200",
            "post_meter_factor": "0.991",
            **_LEAKS,
        },
    ],
    "field_recovery": "98.4",
    "lowest_standard": "10",
    "highest_standard": "1000",
    "standard_error": "3.1",
    "r_squared": "0.9994",
    "bias_recovery": "101",
    "bias_low_loading": "20",
    "bias_high_loading": "800",
    "recovery_volume": "58",
}
