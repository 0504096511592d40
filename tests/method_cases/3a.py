"""One clean Method 3A run for oxygen. Invented data."""

SHEET = {
    "date": "2025-06-10",
    "start": "09:00",
    "end": "10:00",
    "analyser": "Paramagnetic, no. 1418",
    "response_time": "35",
    "purged": True,
    "points_sampled": 12,
    "interference": "0.8",
    "gases": [
        {
            "level": "zero",
            "cylinder": "CC100201",
            "expires": "2028-03-01",
            "certified": "0",
            "response": "0.02",
        },
        {
            "level": "mid",
            "cylinder": "CC100202",
            "expires": "2028-03-01",
            "certified": "10.05",
            "response": "10.01",
        },
        {
            "level": "high",
            "cylinder": "CC100203",
            "expires": "2028-03-01",
            "certified": "20.9",
            "response": "20.93",
        },
    ],
    "zero_before": "0.05",
    "upscale_before": "9.98",
    "zero_after": "0.07",
    "upscale_after": "9.96",
    "average": "7.16",
    "carbon_dioxide": "10.8",
}
