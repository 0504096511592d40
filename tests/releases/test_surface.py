"""Names may be added to the public surface, and never taken away."""

import json
import re

import pytest

from tests.releases.stored import RELEASES
from tests.releases.surface import ROOT, surface


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.name)
def then_and_now(request):
    release = request.param
    return json.loads((release / "surface.json").read_text()), surface((release / "test.json").read_bytes())


def test_every_name_of_a_release_is_still_there(then_and_now):
    then, now = then_and_now
    assert [
        (part, name) for part, names in then.items() for name in names if name not in now.get(part, ())
    ] == []


def test_the_docs_list_just_the_settings_that_are_read(then_and_now):
    listed = re.findall(r"^\| `([A-Z_]+)` \|", (ROOT / "docs/install.md").read_text(), re.MULTILINE)
    assert sorted(listed) == then_and_now[1]["settings"]


def test_the_docs_name_every_route_of_the_api(then_and_now):
    routes = {part.split("/api/v1/")[1] for part in then_and_now[1] if "/api/v1/" in part}
    named = re.findall(r"`(?:GET|POST) ([\w/{}]+)`", (ROOT / "docs/api.md").read_text())
    assert set(named) == {re.sub(r"\{\w+\}", "{id}", route) for route in routes}
