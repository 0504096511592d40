from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stacktest.errors import Refusal
from stacktest.formats.dispersion import MAX_BYTES, read_dispersion
from tests.formats.dispersion.outputs import AERSCREEN, aermod, plot

FILES = {"output": aermod(), "plot": plot(), "aerscreen": AERSCREEN}
RATE = Decimal(2)


@pytest.mark.parametrize("kind", FILES)
def test_encoding_and_line_endings_change_nothing(kind):
    text = FILES[kind].replace("Invented", "Inventé")
    expected = read_dispersion(text.encode(), rate=RATE)
    assert expected.title == "Inventé incinerator"
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"):
        for ending in ("\r\n", "\r", "\n\f"):
            data = (text.replace("\n", ending) + "\x1a").encode(encoding)
            assert read_dispersion(data, rate=RATE) == expected


@pytest.mark.parametrize("kind", FILES)
def test_file_cut_anywhere_gives_the_same_factor_or_none(kind):
    data = FILES[kind].encode()
    factors = set()
    for length in range(len(data) + 1):
        with suppress(Refusal):
            factors.add(read_dispersion(data[:length], rate=RATE).factor)
    assert factors == {Decimal("3.4")}


PIECES = st.sampled_from(
    [b"", b"\n", b" ", b"-", b"0", b"***", b"E+99", b"-999", b"9" * 50, b",", b"|", b"."]
)
EDITS = st.tuples(st.integers(0, 5000), st.integers(0, 30), PIECES | st.binary(max_size=6))


@settings(max_examples=500, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(list(FILES)), st.lists(EDITS, min_size=1, max_size=4), st.sampled_from([None, RATE]))
def test_any_damage_gives_a_result_or_a_refusal(kind, edits, rate):
    data = bytearray(FILES[kind].encode())
    for position, length, piece in edits:
        start = position % len(data)
        data[start : start + length] = piece
    with suppress(Refusal):
        result = read_dispersion(bytes(data), rate=rate)
        assert 0 < float(result.factor) < float("inf")
        assert result.factor == result.concentration / result.emission_rate


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b" \r\n", "empty"),
        (b"%PDF-1.7\n\xff\x00", "not AERMOD output"),
        (b"CO STARTING\nCO FINISHED\n", "input file"),
        (b"  ***  SCREEN3 MODEL RUN  ***\n", "no annual value.*type it in"),
        (b" *** ISCST3 - VERSION 02035 ***\n", "type it in"),
        ((aermod() + plot()).encode(), "several kinds"),
    ],
    ids=["empty", "PDF", "input", "SCREEN3", "ISC", "joined"],
)
def test_other_files_are_refused_by_name(data, words):
    with pytest.raises(Refusal, match=words):
        read_dispersion(data)


def test_oversized_file_is_refused():
    with pytest.raises(Refusal, match="larger than 100 MB"):
        read_dispersion(bytes(MAX_BYTES + 1))


@pytest.mark.parametrize("rate", ["0", "-1", "NaN", "sNaN", "Infinity", "1e-999999"])
def test_impossible_rate_is_refused(rate):
    with pytest.raises(Refusal, match="above zero"):
        read_dispersion(plot().encode(), rate=Decimal(rate))
