"""One clean Method 18 run from a bag. Invented data."""

SHEET = {
    "date": "2025-06-10",
    "start": "09:00",
    "end": "10:00",
    "instrument": "GC with flame ionization, no. 8610",
    "standards_spread": "1.4",
    "post_calibration": "-2.1",
    "compounds": [
        {
            "pollutant": "Methane",
            "detection_limit": "0.5",
            "injection_1": "12.4",
            "injection_2": "12.1",
            "injection_3": "12.4",
        },
        {"pollutant": "Toluene", "value": "3.6", "detection_limit": "0.2"},
    ],
    "spikes": [
        {"pollutant": "Methane", "unspiked": "12.3", "spiked": "18.2", "added": "6.0"},
        {"pollutant": "Toluene", "unspiked": "3.6", "spiked": "5.4", "added": "2.0"},
    ],
    "oxygen": "18.6",
    "moisture": "3.1",
    "flow": "12400",
}
