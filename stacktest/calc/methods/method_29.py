"""Method 29: metals, by half of the train, and mercury by its five fractions."""

from dataclasses import replace
from typing import Any

from stacktest.calc.engine.cells import Cells
from stacktest.calc.inputs.run_sheets import QA
from stacktest.calc.methods.shared.laboratory import (
    LABORATORY,
    NON_DETECT_HELP,
    by_analyte,
    detected,
    subtract_blank,
)
from stacktest.calc.methods.shared.qa_records import holder, peers, qa_number, require
from stacktest.calc.methods.shared.train import Analysis, IsokineticTrain, TrainSheet
from stacktest.calc.reference.pollutants import MERCURY
from stacktest.calc.sheets import (
    Lab,
    Number,
    Pollutant,
    Row,
    Text,
    choice,
    lab,
    number,
    pollutant,
    table,
    yes_no,
)
from stacktest.calc.trace import Constant, Figure, Flag, Term, choose, equation, maximum, minimum, total
from stacktest.calc.trace.checks import Criterion

BACK_HALF_ALLOWANCE = Constant(1, "B")  # µg
MERCURY_ALLOWANCE = Constant("0.6")  # µg
METALS = (
    "Antimony",
    "Arsenic",
    "Barium",
    "Beryllium",
    "Cadmium",
    "Chromium",
    "Cobalt",
    "Copper",
    "Lead",
    "Manganese",
    MERCURY,
    "Nickel",
    "Phosphorus",
    "Selenium",
    "Silver",
    "Thallium",
    "Zinc",
)
_MERCURY_ONLY = ("empty_impinger", "permanganate", "acid_rinse")

MATRIX_SPIKE = Criterion(
    "matrix_spike",
    "Matrix spike recovery",
    "Method 29, §9.2",
    low=75,
    high=125,
    advice="Have the metal analyzed by standard additions, and say so in its row.",
)
BY_ADDITIONS = replace(MATRIX_SPIKE, advisory=True, advice="The results are by standard additions.")
ICP_SPIKE = replace(MATRIX_SPIKE, advisory=True, advice="Report it. The method asks no matrix spike of ICP.")
_REPEAT = "Have the laboratory recalibrate and repeat the analysis."
CONTROL_SAMPLE = Criterion("control_sample", "Control sample", "Method 29, §9.2", advice=_REPEAT)
ICP_INTERFERENCE = Criterion(
    "icp_interference",
    "ICP interference check",
    "Method 29, §9.2.1",
    -25,
    25,
    advice="Have the samples analyzed by standard additions.",
)
ICP_DUPLICATE = Criterion("icp_duplicate", "ICP duplicate", "Method 29, §9.2.1", high=20, advice=_REPEAT)


def _by_icp(sheet: "MetalsSheet") -> bool:
    return sheet.technique == "icp"


def _mass(label: str, symbol: str, *aliases: str, **more: Any) -> Any:
    return lab(label, symbol, "µg", aliases=aliases, **more)


class Metal(Row):
    pollutant: Pollutant = pollutant("Metal", suggestions=METALS)
    front: Lab = _mass("Front half", "Mfh", "front", "fh", "1A", "1B", "fraction 1A", "fraction 1B")
    back: Lab = _mass("Back half", "Mbh", "back", "bh", "2A", "2B", "fraction 2A", "fraction 2B")
    front_blank: Lab = _mass("Front-half blank", "Mfhb", "front blank", "fh blank")
    back_blank: Lab = _mass(
        "Back-half blank", "Mbhb", "back blank", "bh blank", help="For mercury, that of 2B to 3C together."
    )
    empty_impinger: Lab = _mass("Hg 3A, empty impinger", "Hg3a", "3A", "fraction 3A", "empty impinger")
    permanganate: Lab = _mass("Hg 3B, KMnO₄", "Hg3b", "3B", "fraction 3B", "kmno4", "permanganate")
    acid_rinse: Lab = _mass(
        "Hg 3C, HCl rinse", "Hg3c", "3C", "fraction 3C", "hcl rinse", help="Empty if no rinse was needed."
    )
    spike_recovery: Number = number(
        "Matrix spike recovery",
        "R",
        "%",
        at_least=0,
        aliases=("recovery", "spike recovery", "ms recovery"),
        help="One sample from the source is enough.",
    )
    by_additions: bool | None = yes_no("By standard additions", help="After a spike outside 75 to 125%.")


class MetalsSheet(TrainSheet):
    carried_over = (*TrainSheet.carried_over, "filter_area", "technique")

    filter_area: Number = number(
        "Filter area",
        "Af",
        "in.²",
        above=0,
        usual=(2, 25),
        section=LABORATORY,
        help="Sets how much front-half blank may be subtracted. An 82.6 mm filter has 8.3 in.² (53.6 cm²).",
    )
    technique: Text = choice(
        "Metals other than mercury analyzed by",
        {"icp": "ICP or ICP-MS", "absorption": "Atomic absorption"},
        section=QA,
    )
    control_error: Number = qa_number("Control sample for metals, largest error", "e")
    mercury_control_error: Number = qa_number("Control sample for mercury, error", "e(Hg)")
    interference_error: Number = qa_number("Interference check sample, largest error", "e(I)", when=_by_icp)
    duplicate_difference: Number = qa_number(
        "Duplicate, farthest from the average", "Δ", at_least=0, when=_by_icp
    )
    metals: tuple[Metal, ...] = table(
        "Metals by fraction",
        section=LABORATORY,
        help=f"Before blank correction. For mercury the halves are fractions 1B and 2B. {NON_DETECT_HELP}",
        most_rows=100,
    )


@equation("A", "Front-half blank allowance", unit="µg", cite="Method 29, §12.6.3")
def front_half_allowance(filter_area: Term) -> Term:
    return 1.4 * filter_area


@equation("Mb", "Blank allowed", unit="µg", cite="Method 29, §12.6.3 and §12.7.3")
def allowed_blank(blank: Term, sample: Term, allowance: Term) -> Term:
    return choose(blank <= allowance, blank, maximum(allowance, minimum(blank, 0.05 * sample)))


@equation("Mt", "Metal in the train", unit="µg", cite="Method 29, Eq. 29-4")
def metal_in_train(front: Term, back: Term) -> Term:
    return front + back


@equation("Hgs", "Mercury in all fractions", unit="µg", cite="Method 29, Eq. 29-9")
def mercury_in_fractions(fractions: list[Figure]) -> Term:
    return total(fractions)


@equation("Hgb", "Mercury in the blanks", unit="µg", cite="Method 29, Eq. 29-9")
def mercury_in_blanks(blanks: list[Figure]) -> Term:
    return total(blanks)


class Metals(Analysis):
    """Each fraction, digested and read for metals."""

    mass_unit = "µg"

    def masses_found(self) -> dict[str, Figure]:
        return by_analyte(self.train, "metals", self._catch)

    def _catch(self, name: str, row: Cells) -> Figure:
        recorder = self.train.about(name)
        if row.has("front") or row.has("back") or row.has("spike_recovery"):
            self._check_laboratory(name, row)
        if name == MERCURY:
            return self._mercury(row)
        for stray in filter(row.has, _MERCURY_ONLY):
            recorder.refuse(row.figure(stray), "Fractions 3A to 3C are analyzed for mercury alone.")
        return metal_in_train(self._half(name, row, "front"), self._half(name, row, "back"))

    def _check_laboratory(self, name: str, row: Cells) -> None:
        recorder, technique = self.train.about(name), holder(self.train, "technique").entries.technique
        by_icp = name != MERCURY and technique == "icp"
        rows = (each for run in peers(self.train) for each in run.cells.rows("metals"))
        spiked = next(
            (each for each in rows if each.entries.pollutant == name and each.has("spike_recovery")), None
        )
        if spiked:
            criterion = ICP_SPIKE if by_icp else BY_ADDITIONS if row.entries.by_additions else MATRIX_SPIKE
            recorder.check(criterion, spiked.spike_recovery)
        elif not (by_icp or row.entries.by_additions):
            recorder.ask_for(MATRIX_SPIKE, row.cell("spike_recovery"))
        allowed = 15 if name == MERCURY else 20 if technique == "absorption" else 25
        field = "mercury_control_error" if name == MERCURY else "control_error"
        require(self.train, replace(CONTROL_SAMPLE, low=-allowed, high=allowed), field, recorder=recorder)
        if by_icp:
            interference = replace(ICP_INTERFERENCE, advisory=bool(row.entries.by_additions))
            require(self.train, interference, "interference_error", recorder=recorder)
            require(self.train, ICP_DUPLICATE, "duplicate_difference", recorder=recorder)

    def _half(self, name: str, row: Cells, half: str) -> Figure:
        sample, blanks = row.figure(half), detected(row, f"{half}_blank")
        if not blanks or sample.flag is Flag.BDL:
            return sample
        allowance = front_half_allowance(self.cells.filter_area) if half == "front" else BACK_HALF_ALLOWANCE
        allowed = allowed_blank(blanks[0], sample, allowance)
        net = subtract_blank(self.train.about(name), sample, allowed, "Method 29, Eq. 29-4")
        return net.described(name=f"net_{half}_half", symbol=f"{sample.symbol}(net)")

    def _mercury(self, row: Cells) -> Figure:
        """The blank is allowed once for the whole train, and takes nothing from a non-detect."""
        names = ["front", "back", "empty_impinger", "permanganate", *filter(row.has, ["acid_rinse"])]
        fractions, blanks = [row.figure(name) for name in names], detected(row, "front_blank", "back_blank")
        found = mercury_in_fractions(fractions)
        if not blanks or found.flag is Flag.BDL:
            return found
        allowed = allowed_blank(mercury_in_blanks(blanks), found, MERCURY_ALLOWANCE)
        limits = [fraction for fraction in fractions if fraction.flag is Flag.BDL]
        floor = total(limits) if limits else 0
        return subtract_blank(self.train.about(MERCURY), found, allowed, "Method 29, Eq. 29-9", floor)


class Method29(IsokineticTrain):
    title = "Method 29"
    subject = "Metals"
    principle = (
        "Gas is drawn isokinetically through a heated filter and impingers of acidic peroxide and, for "
        "mercury, permanganate. Each fraction is digested and analyzed."
    )
    sheet_class = MetalsSheet
    analyses = (Metals,)


METHOD = Method29
