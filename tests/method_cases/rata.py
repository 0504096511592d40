"""One clean audit of ten runs, with one rejected. Invented data."""

SHEET = {
    "date": "2025-06-10",
    "start": "08:00",
    "end": "12:51",
    "monitor": "Chemiluminescent, no. 7731",
    "pollutant": "Nitrogen oxides",
    "unit": "ppmvd",
    "specification": "2",
    "standard": "150",
    "runs": [
        {"run": 1, "start": "08:00", "end": "08:21", "reference": "100", "monitor": "98", "load": "92"},
        {"run": 2, "start": "08:30", "end": "08:51", "reference": "102", "monitor": "99", "load": "92"},
        {"run": 3, "start": "09:00", "end": "09:21", "reference": "98", "monitor": "97", "load": "92"},
        {"run": 4, "start": "09:30", "end": "09:51", "reference": "101", "monitor": "97", "load": "92"},
        {"run": 5, "start": "10:00", "end": "10:21", "reference": "99", "monitor": "98", "load": "92"},
        {"run": 6, "start": "10:30", "end": "10:51", "reference": "103", "monitor": "100", "load": "92"},
        {"run": 7, "start": "11:00", "end": "11:21", "reference": "97", "monitor": "96", "load": "92"},
        {"run": 8, "start": "11:30", "end": "11:51", "reference": "100", "monitor": "97", "load": "92"},
        {"run": 9, "start": "12:00", "end": "12:21", "reference": "100", "monitor": "99", "load": "92"},
        {
            "run": 10,
            "start": "12:30",
            "end": "12:51",
            "reference": "104",
            "monitor": "95",
            "load": "92",
            "rejected": True,
        },
    ],
}
