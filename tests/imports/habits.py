"""An invented firm's workbook, and an invented laboratory's file."""

import io
from datetime import date, time

import openpyxl

from tests.trains import read_at_ends, train_sheet

METALS = """Client ID,Lab ID,Analyte,Result,Qualifier,MDL,Units
K-M29-R1 FH,25-001,Lead,12.5,,0.05,ug
K-M29-R1 FH,25-001,Cadmium,ND,U,0.02,ug
K-M29-R1 BH,25-002,Lead,0.0021,,0.00005,mg
K-M29-R10 FH,25-003,Lead,14.1,,0.05,ug
K-M29-R10 BH,25-004,Lead,1.9,,0.05,ug
K-RB FH,25-005,Lead,0.3,,0.05,ug
"""
HEADINGS = {
    "point": "Point",
    "minutes": "Minutes",
    "meter": "DGM (ft3)",
    "velocity_head": "Delta P (in. H2O)",
    "orifice": "Delta H (in. H2O)",
    "stack_temperature": "Stack temp (°F)",
    "meter_inlet": "Meter in (°F)",
    "meter_outlet": "Meter out (°F)",
}


def traverse(number):
    """The meter is read at each point's end, and runs on from one port to the next."""
    rows = [
        row for row in read_at_ends(train_sheet(minutes=7 + number)["readings"]) if row["point"] != "Start"
    ]
    return [{name: row[name] for name in HEADINGS} for row in rows]


def firm_workbook(change=lambda book: None):
    book = openpyxl.Workbook()
    book.active.title = "Summary"
    book.active.append(["Invented Testing, Inc.", "Method 5 summary"])
    for number in (1, 2):
        tab = book.create_sheet(f"Run {number}")
        tab.append(["Method 5 field data"])
        tab.append(["Date:", date(2025, 6, 10), None, "Barometric (in. Hg)", 29.4 + number / 100])
        tab.append(["Start time", time(7 + 2 * number), None, "Static", -0.55, "in. H2O"])
        tab.append(["Meter Y", 0.998, None, "Initial DGM reading", 412.305])
        tab.append(["Filter tare (g)", 0.3512, None, "Snout", 0.25])
        tab.append([])
        tab.append(list(HEADINGS.values()))
        for row in traverse(number):
            tab.append([text if name == "point" else float(text) for name, text in row.items()])
        tab.append(["Average", None, None, 0.76])
    change(book)
    book.save(stream := io.BytesIO())
    return stream.getvalue()
