"""The 2,3,7,8-substituted dioxins and furans, their homologues and their toxic equivalency factors."""

import re
import unicodedata
from typing import Literal, NamedTuple

FactorSet = Literal["1989", "2005"]
FACTOR_SETS: dict[str, str] = {"1989": "1989 international factors", "2005": "WHO 2005 factors"}


class Congener(NamedTuple):
    name: str
    cas: str
    international: str
    who: str

    @property
    def homologue(self) -> str:
        """The name of the total that includes it. OCDD and OCDF are their own."""
        return f"Total {self.name.partition('-')[2]}" if "-" in self.name else self.name

    def factor(self, factors: FactorSet) -> str:
        return self.international if factors == "1989" else self.who


CONGENERS = (
    Congener("2,3,7,8-TCDD", "1746-01-6", "1", "1"),
    Congener("1,2,3,7,8-PeCDD", "40321-76-4", "0.5", "1"),
    Congener("1,2,3,4,7,8-HxCDD", "39227-28-6", "0.1", "0.1"),  # EPA's 2016 cement guidance misprints 0.5
    Congener("1,2,3,6,7,8-HxCDD", "57653-85-7", "0.1", "0.1"),
    Congener("1,2,3,7,8,9-HxCDD", "19408-74-3", "0.1", "0.1"),
    Congener("1,2,3,4,6,7,8-HpCDD", "35822-46-9", "0.01", "0.01"),
    Congener("OCDD", "3268-87-9", "0.001", "0.0003"),
    Congener("2,3,7,8-TCDF", "51207-31-9", "0.1", "0.1"),
    Congener("1,2,3,7,8-PeCDF", "57117-41-6", "0.05", "0.03"),
    Congener("2,3,4,7,8-PeCDF", "57117-31-4", "0.5", "0.3"),
    Congener("1,2,3,4,7,8-HxCDF", "70648-26-9", "0.1", "0.1"),
    Congener("1,2,3,6,7,8-HxCDF", "57117-44-9", "0.1", "0.1"),
    Congener("1,2,3,7,8,9-HxCDF", "72918-21-9", "0.1", "0.1"),
    Congener("2,3,4,6,7,8-HxCDF", "60851-34-5", "0.1", "0.1"),
    Congener("1,2,3,4,6,7,8-HpCDF", "67562-39-4", "0.01", "0.01"),
    Congener("1,2,3,4,7,8,9-HpCDF", "55673-89-7", "0.01", "0.01"),
    Congener("OCDF", "39001-02-0", "0.001", "0.0003"),
)
CONGENER_NAMES = tuple(congener.name for congener in CONGENERS)
HOMOLOGUES = tuple(dict.fromkeys(congener.homologue for congener in CONGENERS))
NAMES = tuple(dict.fromkeys((*CONGENER_NAMES, *HOMOLOGUES)))

_SHORTER = {
    r"chlorodibenzo(p|para)?dioxin": "cdd",
    "chlorodibenzofuran": "cdf",
    "dioxin": "cdd",
    "furan": "cdf",
    "tetra|te(?=cd)": "t",
    "penta": "pe",
    "hexa": "hx",
    "hepta": "hp",
    "octa": "o",
    "^(12346789|total)(?=ocd)": "",
    r"s(?=$|total)": "",
    r"^(.+)total$": r"total\1",
}


def _key(name: str) -> str:
    key = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name[:100]).casefold())
    for pattern, short in _SHORTER.items():
        key = re.sub(pattern, short, key)
    return key.replace("totalocd", "ocd")


_BY_KEY = {_key(name): name for name in NAMES} | {_key(each.cas): each.name for each in CONGENERS}


def congener_name(typed: str) -> str | None:
    """The usual name of a congener or homologue total, however it is punctuated or spelt out.

    A bare "TCDD" is not recognized: laboratories use it for the congener and for the total alike.
    """
    return _BY_KEY.get(_key(typed))
