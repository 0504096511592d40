import re
from pathlib import Path

# These classes show line breaks, so one that a formatter adds would show too.
KEEPS_LINES = re.compile(r'<(\w+)\s+class="[^"]*\b(?:typed|lines)\b[^>]*>(.*?)</\1>', re.DOTALL)


def test_no_line_break_is_added_to_typed_text():
    paths = (Path(__file__).parents[2] / "templates").rglob("*.html")
    found = [(path.name, text) for path in paths for _, text in KEEPS_LINES.findall(path.read_text())]

    assert found
    assert [(name, text) for name, text in found if "\n" in re.sub(r"<[^>]*>", "", text)] == []
