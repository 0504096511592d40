"""One clean Method 4 run. Invented data."""

from tests.trains import DAY, METER

_METER = [f"{208.114 + 3.5147 * index:.3f}" for index in range(12)]
_READING = {
    "minutes": "5",
    "orifice": "1.60",
    "stack_temperature": "325",
    "exit_temperature": "56",
    "vacuum": "4",
}

SHEET = (
    DAY
    | METER
    | {
        "end": "10:00",
        "readings": [
            *(
                {
                    "point": str(index + 1),
                    "meter": meter,
                    "meter_inlet": str(79 + index // 2),
                    "meter_outlet": "78",
                }
                | _READING
                for index, meter in enumerate(_METER)
            ),
            {"point": "End", "meter": "250.290"},
        ],
        "impingers": [
            {"container": "Impinger 1", "initial": "712.4", "final": "787.9"},
            {"container": "Impinger 2", "initial": "698.1", "final": "716.6"},
            {"container": "Impinger 3", "initial": "605.7", "final": "608.2"},
            {"container": "Silica gel", "initial": "861.3", "final": "870.1"},
        ],
    }
)
