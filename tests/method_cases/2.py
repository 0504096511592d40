"""One clean Method 2 traverse. Invented data."""

from tests.trains import DAY, PITOT, velocity_readings

SHEET = DAY | PITOT | {"end": "09:20", "moisture": "10.9", "readings": velocity_readings()}
