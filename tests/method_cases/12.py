"""One clean Method 12 run. Invented data."""

from tests.trains import train_sheet

SHEET = train_sheet() | {
    "lead_concentration": "4.62",
    "digest_volume": "100",
    "dilution": "2",
    "filter_blank": "0.03",
    "reagent_blank": "<0.01",
    "by_additions": "4.71",
}
