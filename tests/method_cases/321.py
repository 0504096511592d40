"""One clean Method 321 run. Invented data."""

_SPIKE = {
    "pollutant": "Hydrogen chloride",
    "unspiked": "1.6",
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
    "compounds": [{"pollutant": "Hydrogen chloride", "value": "1.62", "detection_limit": "0.15"}],
    "spikes": [_SPIKE | {"spiked": spiked} for spiked in ("3.3", "3.3")],
    "oxygen": "7.2",
    "moisture": "10.9",
    "flow": "60500",
}
