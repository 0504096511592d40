"""One clean Method 320 run. Invented data."""

_SPIKE = {
    "pollutant": "Formaldehyde",
    "unspiked": "1.8",
    "cylinder_value": "25.0",
    "tracer_cylinder": "5.0",
    "tracer_spiked": "0.4",
}

SHEET = {
    "date": "2025-06-10",
    "start": "09:00",
    "end": "10:00",
    "instrument": "FTIR, no. 2030-118",
    "standard_before": "99.8",
    "standard_after": "100.6",
    "compounds": [
        {"pollutant": "Formaldehyde", "value": "1.84", "detection_limit": "0.12"},
        {"pollutant": "Acetaldehyde", "value": "0.21", "detection_limit": "0.45"},
        {"pollutant": "Benzene", "value": "<0.6"},
    ],
    "duplicate_difference": "1.2",
    "spikes": [_SPIKE | {"spiked": spiked} for spiked in ("3.5", "3.4", "3.6")],
    "oxygen": "7.2",
    "moisture": "10.9",
    "flow": "60500",
}
