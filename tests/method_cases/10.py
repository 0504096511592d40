"""One clean Method 10 run. Invented data."""

SHEET = {
    "date": "2025-06-10",
    "start": "09:00",
    "end": "10:00",
    "analyser": "Infrared, no. 4811",
    "response_time": "60",
    "purged": True,
    "points_sampled": 12,
    "interference": "0.8",
    "gases": [
        {
            "level": "zero",
            "cylinder": "CC100201",
            "expires": "2028-03-01",
            "certified": "0",
            "response": "0.05",
        },
        {
            "level": "mid",
            "cylinder": "CC100531",
            "expires": "2028-03-01",
            "certified": "24.8",
            "response": "25.1",
        },
        {
            "level": "high",
            "cylinder": "CC100532",
            "expires": "2028-03-01",
            "certified": "50.3",
            "response": "50.2",
        },
    ],
    "zero_before": "0.2",
    "upscale_before": "24.7",
    "zero_after": "0.1",
    "upscale_after": "24.5",
    "average": "18.3",
    "oxygen": "7.2",
    "moisture": "10.9",
    "flow": "60500",
}
