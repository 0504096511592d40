"""One clean Method 19 sheet for a gas-fired boiler. Invented data."""

SHEET = {
    "date": "2025-06-10",
    "start": "09:00",
    "end": "10:00",
    "fuel": "natural_gas",
    "heat_input": "96.5",
    "oxygen": "3.4",
}
