from pathlib import Path

import pytest

from stacktest.errors import Refusal
from stacktest.operations import configuration


@pytest.mark.parametrize(
    "url", ["example.gov", "ftp://a.gov", "https://a.gov/x", "https://a.gov:x", "https://["]
)
def test_an_address_that_cannot_be_served_is_refused(url):
    with pytest.raises(Refusal, match="STACKTEST_URL"):
        configuration.site(url)


@pytest.mark.parametrize("url", ["mysql://u:hidden@h/d", "postgresql://u:hidden@h", "hidden"])
def test_a_wrong_database_url_is_refused_without_showing_its_password(url):
    with pytest.raises(Refusal, match="DATABASE_URL") as refused:
        configuration.database(url, Path())
    assert "hidden" not in str(refused.value)


def test_a_database_url_keeps_its_options():
    found = configuration.database("postgresql://ann:p%40ss@db.example:5433/air?sslmode=require", Path())

    assert [found[key] for key in ("USER", "PASSWORD", "PORT", "NAME")] == ["ann", "p@ss", 5433, "air"]
    assert found["OPTIONS"]["sslmode"] == "require"


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(configuration, "find_spec", lambda module: None)

    with pytest.raises(Refusal, match=r"pip install 'stacktest\[s3\]'"):
        configuration.storage("s3://records")
