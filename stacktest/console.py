"""Output for a console or a pipe whose encoding has no O₂ or Δ."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "spell-out"
_SPELLINGS = {
    "µ": "u",
    "μ": "u",
    "°": "deg",
    "Δ": "d",
    "θ": "theta",
    "σ": "sigma",
    "Σ": "sum",
    "√": "sqrt",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "±": "+/-",
    "×": "x",
    "÷": "/",
    "⁄": "/",
    "·": "-",
    "−": "-",
    "–": "-",
    "—": "--",
    "→": "->",
    "§": "Sec. ",
    "“": '"',
    "”": '"',
    "‘": "'",
    "’": "'",
}


def spell_out_symbols() -> None:
    codecs.register_error(_HANDLER, _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(sign: str) -> str:
    parts = (part for part in unicodedata.normalize("NFKD", sign) if not unicodedata.combining(part))
    plain = _SPELLINGS.get(sign) or "".join(_SPELLINGS.get(part, part) for part in parts)
    return plain.encode("ascii", "backslashreplace").decode()
