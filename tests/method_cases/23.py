"""One clean Method 23 run, with non-detects and an EMPC. Invented data."""

from tests.trains import train_sheet

_PICOGRAMS = {
    "2,3,7,8-TCDD": "<2.1",
    "1,2,3,7,8-PeCDD": "6.4 EMPC",
    "1,2,3,4,7,8-HxCDD": "5.9",
    "1,2,3,6,7,8-HxCDD": "14.2",
    "1,2,3,7,8,9-HxCDD": "9.8",
    "1,2,3,4,6,7,8-HpCDD": "71.5",
    "OCDD": "148",
    "2,3,7,8-TCDF": "88.3",
    "1,2,3,7,8-PeCDF": "24.6",
    "2,3,4,7,8-PeCDF": "41.0",
    "1,2,3,4,7,8-HxCDF": "19.7",
    "1,2,3,6,7,8-HxCDF": "16.1",
    "1,2,3,7,8,9-HxCDF": "<3.4",
    "2,3,4,6,7,8-HxCDF": "18.8",
    "1,2,3,4,6,7,8-HpCDF": "37.2",
    "1,2,3,4,7,8,9-HpCDF": "5.3",
    "OCDF": "21.9",
    "Total TCDD": "412",
    "Total PeCDD": "268",
    "Total HxCDD": "305",
    "Total HpCDD": "151",
    "Total TCDF": "2140",
    "Total PeCDF": "596",
    "Total HxCDF": "174",
    "Total HpCDF": "62.4",
}

SHEET = train_sheet(minutes=15, sorbent_temperature="52") | {
    "congener_unit": "pg",
    "signal_to_noise": "4.8",
    "proof_blank_passed": True,
    "laboratory_blank_passed": True,
    "congeners": [{"congener": name, "mass": mass} for name, mass in _PICOGRAMS.items()],
    "standards": [
        {"standard": "13C12-2,3,4,7,8-PeCDF", "added": "sampling", "recovery": "96"},
        {"standard": "13C12-2,3,7,8-TCDD", "added": "extraction", "recovery": "81"},
        {"standard": "13C12-OCDD", "added": "extraction", "recovery": "64"},
        {"standard": "13C12-1,2,3,4-TCDF", "added": "filter", "recovery": "91"},
    ],
}
