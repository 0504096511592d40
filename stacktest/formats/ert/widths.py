"""How much text the columns of ERT version 7 hold, for those in which a user's words are written."""

from defusedxml.ElementTree import fromstring

_USUAL = 50
_WIDTHS = {
    "TestPlanTitle": 100,
    "RegDesc": 150,
    "Part_SubPart": 30,
    "APCDName": 75,
    "Name": 75,
    "CAS": 40,
    "SCC": 11,
    "MeterBox": 25,
    "MeterBoxA": 25,
    "MeterBoxB": 25,
    "Pitot": 25,
    "Nozzle": 25,
    "Point": 8,
    "Units": 10,
    "tblRunPoints.RunNumber": 20,
    "tblRunPoints30B.RunNumber": 20,
}
_MEMOS = ("TestPurpose", "SourceDesc", "Comment", "Comments")


def overlong_texts(xml: bytes) -> list[str]:
    """One line for each text that is wider than its column."""
    found: dict[str, str] = {}
    # The summaries only repeat the tables.
    for row in (row for row in fromstring(xml) if row.tag.startswith("tbl")):
        for cell in row:
            column, text = f"{row.tag}.{cell.tag}", cell.text or ""
            width = _WIDTHS.get(column) or _WIDTHS.get(cell.tag, _USUAL)
            if len(text) > width and cell.tag not in _MEMOS:
                shown = text if len(text) <= 40 else f"{text[:40]}…"
                found.setdefault(text, f"“{shown}” has {len(text)} characters, and {column} holds {width}")
    return list(found.values())
