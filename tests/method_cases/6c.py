"""One clean Method 6C run, averaged from its logged readings. Invented data."""

_READINGS = ("41.2", "42.0", "43.1", "42.6", "41.8", "40.9", "41.5", "42.3", "43.4", "42.8", "42.1", "41.5")

SHEET = {
    "date": "2025-06-10",
    "start": "09:00",
    "end": "10:00",
    "analyser": "Ultraviolet, no. 0921",
    "response_time": "70",
    "purged": True,
    "points_sampled": 12,
    "interference": "0.8",
    "gases": [
        {
            "level": "zero",
            "cylinder": "CC100201",
            "expires": "2028-03-01",
            "certified": "0",
            "response": "0.1",
        },
        {
            "level": "mid",
            "cylinder": "CC100311",
            "expires": "2028-03-01",
            "certified": "50.2",
            "response": "50.5",
        },
        {
            "level": "high",
            "cylinder": "CC100312",
            "expires": "2028-03-01",
            "certified": "99.6",
            "response": "99.4",
        },
    ],
    "zero_before": "0.4",
    "upscale_before": "49.6",
    "zero_after": "0.6",
    "upscale_after": "49.2",
    "logged": [{"time": f"09:{minute:02}", "value": _READINGS[minute // 5]} for minute in range(60)],
    "oxygen": "7.2",
    "moisture": "10.9",
    "flow": "60500",
}
