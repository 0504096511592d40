"""Method 12: inorganic lead."""

from dataclasses import replace

from stacktest.calc.engine.cells import Cells
from stacktest.calc.methods.shared.laboratory import LABORATORY, NON_DETECT_HELP, detected, subtract_blank
from stacktest.calc.methods.shared.qa_records import peers
from stacktest.calc.methods.shared.train import Analysis, IsokineticTrain, TrainSheet
from stacktest.calc.reference.pollutants import LEAD
from stacktest.calc.sheets import Lab, Number, lab, number
from stacktest.calc.trace import Figure, Flag, Term, absolute, equation, total
from stacktest.calc.trace.checks import Criterion

_AS_READ = "At the dilution at which the sample was read."

STANDARD_ADDITIONS = Criterion(
    "standard_additions",
    "Check by standard additions",
    "Method 12, §11.5",
    high=5,
    advice="The matrix interferes: have every sample analyzed by standard additions, and enter each result.",
)
REDONE = replace(STANDARD_ADDITIONS, advisory=True, advice="The result by standard additions is used.")
BLANKS = Criterion("lead_blanks", "Filter and acid blanks", "Method 12, §12.4")


class LeadSheet(TrainSheet):
    lead_concentration: Lab = lab(
        "Lead in the digest, as read", "Cs", "µg/mL", section=LABORATORY, help=NON_DETECT_HELP
    )
    digest_volume: Number = number("Digest volume", "Vd", "mL", above=0, usual=(25, 500), section=LABORATORY)
    dilution: Number = number("Dilution factor", "Fd", default="1", at_least=1, section=LABORATORY)
    filter_blank: Lab = lab("Filter blank", "Cfb", "µg/mL", section=LABORATORY, help=_AS_READ)
    reagent_blank: Lab = lab("Nitric acid blank", "Crb", "µg/mL", section=LABORATORY, help=_AS_READ)
    by_additions: Number = number(
        "Lead by standard additions",
        "Ca",
        "µg/mL",
        above=0,
        section=LABORATORY,
        help="The same digest, before blank correction. One sample per source is checked this way.",
    )


@equation("Cb", "Lead in the blanks", unit="µg/mL", cite="Method 12, §12")
def lead_in_blanks(blanks: list[Figure]) -> Term:
    return total(blanks)


@equation("mt", "Lead in the sample", unit="µg", cite="Method 12, §12")
def lead_in_sample(concentration: Term, volume: Term, dilution: Term) -> Term:
    return concentration * volume * dilution


@equation("Δ", "Difference from standard additions", unit="%", cite="Method 12, §11.5")
def additions_difference(direct: Term, by_additions: Term) -> Term:
    return 100 * absolute(direct - by_additions) / direct


def _quantified(cells: Cells) -> bool:
    lead = cells.entries.lead_concentration
    return lead is not None and lead.value > 0 and lead.qualifier != "BDL"


class LeadDigest(Analysis):
    """The digested catch, read for lead."""

    mass_unit = "µg"

    def masses_found(self) -> dict[str, Figure]:
        if LEAD in self.train.totals:
            return {}
        cells, recorder = self.cells, self.train.about(LEAD)
        lead, blanks = cells.lead_concentration, detected(cells, "filter_blank", "reagent_blank")
        if lead.value is not None:
            lead = self._after_additions(lead)
            if absent := [name for name in ("filter_blank", "reagent_blank") if not cells.has(name)]:
                recorder.ask_for(BLANKS, cells.cell(absent[0]))
        if blanks and lead.flag is not Flag.BDL:
            lead = subtract_blank(recorder, lead, lead_in_blanks(blanks), "Method 12, §12").described(
                symbol="Cc"
            )
        return {LEAD: lead_in_sample(lead, cells.digest_volume, cells.dilution)}

    def _after_additions(self, routine: Figure) -> Figure:
        """One sample from the source is checked. If it differs, every sample counts by standard additions."""
        recorder, own = self.train.about(LEAD), self.cells
        sheets = [run.cells for run in peers(self.train)]
        checked = [cells for cells in sheets if cells.has("by_additions") and _quantified(cells)]
        if not checked:
            if _quantified(own):
                recorder.ask_for(STANDARD_ADDITIONS, own.cell("by_additions"))
            return routine
        found = {
            cells: additions_difference(cells.lead_concentration, cells.by_additions) for cells in checked
        }
        worst = max(found, key=lambda cells: found[cells].value or 0)
        redone = own.has("by_additions")
        criterion = REDONE if redone else STANDARD_ADDITIONS
        if recorder.check(criterion, found[worst], cell=own.cell("by_additions")) or not redone:
            return routine
        return own.by_additions.described(flag=Flag.ADL)


class Method12(IsokineticTrain):
    title = "Method 12"
    subject = "Inorganic lead"
    principle = (
        "Gas is drawn isokinetically through a filter and impingers of dilute nitric acid. The catch is "
        "digested and analyzed for lead."
    )
    sheet_class = LeadSheet
    analyses = (LeadDigest,)


METHOD = Method12
