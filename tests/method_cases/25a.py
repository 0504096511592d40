"""One clean Method 25A run, with methane to subtract. Invented data."""

SHEET = {
    "date": "2025-06-10",
    "start": "09:00",
    "end": "10:00",
    "analyser": "Flame ionisation, no. 5103",
    "span": "100",
    "response_time": "25",
    "gases": [
        {
            "level": "zero",
            "cylinder": "CC100601",
            "expires": "2028-03-01",
            "certified": "0",
            "response": "0.1",
        },
        {
            "level": "low",
            "cylinder": "CC100602",
            "expires": "2028-03-01",
            "certified": "30.1",
            "response": "30.4",
        },
        {
            "level": "mid",
            "cylinder": "CC100603",
            "expires": "2028-03-01",
            "certified": "50.4",
            "response": "50.1",
        },
        {
            "level": "high",
            "cylinder": "CC100604",
            "expires": "2028-03-01",
            "certified": "85.2",
            "response": "85.3",
        },
    ],
    "zero_before": "0.2",
    "upscale_before": "50.0",
    "zero_after": "0.5",
    "upscale_after": "49.4",
    "average": "21.6",
    "methane": "12.3",
    "oxygen": "7.2",
    "moisture": "10.9",
    "flow": "60500",
}
