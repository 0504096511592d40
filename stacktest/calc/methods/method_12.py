"""Method 12: inorganic lead."""

from stacktest.calc.methods.laboratory import LABORATORY, NON_DETECT_HELP, detected, subtract_blank
from stacktest.calc.methods.train import IsokineticTrain, TrainSheet
from stacktest.calc.pollutants import LEAD
from stacktest.calc.sheets import Lab, Number, lab, number
from stacktest.calc.trace import Figure, Flag, Term, absolute, equation, total
from stacktest.calc.trace.checks import Criterion

_AS_READ = "At the dilution at which the sample was read."

STANDARD_ADDITIONS = Criterion(
    "standard_additions",
    "Check by standard additions",
    "Method 12, §11.5",
    high=5,
    unverified=True,
    advice="The matrix interferes: have every sample analysed by standard additions.",
)


class LeadSheet(TrainSheet):
    lead_concentration: Lab = lab(
        "Lead in the digest, as read", "Cs", "µg/mL", section=LABORATORY, help=NON_DETECT_HELP
    )
    digest_volume: Number = number("Digest volume", "Vd", "mL", above=0, usual=(25, 500), section=LABORATORY)
    dilution: Number = number("Dilution factor", "Fd", default="1", at_least=1, section=LABORATORY)
    filter_blank: Lab = lab("Filter blank", "Cfb", "µg/mL", section=LABORATORY, help=_AS_READ)
    reagent_blank: Lab = lab("Nitric acid blank", "Crb", "µg/mL", section=LABORATORY, help=_AS_READ)
    by_additions: Number = number(
        "Lead by standard additions", "Ca", "µg/mL", above=0, section=LABORATORY,
        help="The same digest, before blank correction. One sample per source is checked this way.",
    )  # fmt: skip


@equation("Cb", "Lead in the blanks", unit="µg/mL", cite="Method 12, §12")
def lead_in_blanks(blanks: list[Figure]) -> Term:
    return total(blanks)


@equation("mt", "Lead in the sample", unit="µg", cite="Method 12, §12")
def lead_in_sample(concentration: Term, volume: Term, dilution: Term) -> Term:
    return concentration * volume * dilution


@equation("Δ", "Difference from standard additions", unit="%", cite="Method 12, §11.5")
def additions_difference(direct: Term, by_additions: Term) -> Term:
    return 100 * absolute(direct - by_additions) / by_additions


class Method12(IsokineticTrain):
    title = "Method 12"
    subject = "Inorganic lead"
    principle = (
        "Gas is drawn isokinetically through a filter and impingers of dilute nitric acid. The catch is "
        "digested and analysed for lead."
    )
    sheet_class = LeadSheet
    mass_unit = "µg"

    def analysed(self) -> dict[str, Figure]:
        if LEAD in self.totals:
            return {}
        cells, work = self.cells, self.about(LEAD)
        lead, blanks = cells.lead_concentration, detected(cells, "filter_blank", "reagent_blank")
        if cells.has("by_additions"):
            difference = additions_difference(lead, cells.by_additions)
            work.check(STANDARD_ADDITIONS, difference, cell=cells.cell("by_additions"))
        if blanks and lead.flag is not Flag.BDL:
            lead = subtract_blank(work, lead, lead_in_blanks(blanks), "Method 12, §12").described(symbol="Cc")
        return {LEAD: lead_in_sample(lead, cells.digest_volume, cells.dilution)}


METHOD = Method12
