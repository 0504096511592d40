"""One clean Method 29 run, by fraction. Invented data."""

from tests.trains import train_sheet

SHEET = train_sheet(minutes=10) | {
    "filter_area": "8.3",
    "technique": "absorption",
    "control_error": "4",
    "mercury_control_error": "-3",
    "metals": [
        {
            "pollutant": "Cadmium",
            "front": "3.42",
            "back": "<0.1",
            "front_blank": "<0.2",
            "back_blank": "<0.1",
            "spike_recovery": "94",
        },
        {
            "pollutant": "Lead",
            "front": "58.6",
            "back": "2.14",
            "front_blank": "0.71",
            "back_blank": "0.33",
            "spike_recovery": "97",
        },
        {
            "pollutant": "Mercury",
            "front": "<0.05",
            "back": "21.7",
            "empty_impinger": "0.38",
            "permanganate": "6.92",
            "acid_rinse": "0.84",
            "front_blank": "<0.05",
            "back_blank": "0.21",
            "spike_recovery": "103",
        },
    ],
}
