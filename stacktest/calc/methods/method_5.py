"""Method 5: filterable particulate, from the filter and the acetone rinse."""

from stacktest.calc.methods.laboratory import LABORATORY
from stacktest.calc.methods.train import IsokineticTrain, TrainSheet
from stacktest.calc.pollutants import PM
from stacktest.calc.sheets import Number, number
from stacktest.calc.trace import Figure, Term, equation, greatest, least
from stacktest.calc.trace.checks import Criterion

MOST_BLANK = 0.00001  # of the acetone's weight

ACETONE_BLANK = Criterion(
    "acetone_blank",
    "Acetone blank residue",
    "Method 5, §7.2",
    high=MOST_BLANK,
    unverified=True,
    advice="No more than 0.001% of the rinse acetone's weight is subtracted.",
)
NET_CATCH = Criterion(
    "net_catch",
    "Net particulate weight",
    "Method 5, §12.8",
    low=0,
    advisory=True,
    advice="A negative catch is reported as zero. Check the tare weights.",
)


class ParticulateSheet(TrainSheet):
    filter_tare: Number = number("Filter, tare", "mf0", "mg", at_least=0, section=LABORATORY)
    filter_final: Number = number("Filter, final", "mf1", "mg", at_least=0, section=LABORATORY)
    rinse_tare: Number = number("Rinse beaker, tare", "mr0", "mg", at_least=0, section=LABORATORY)
    rinse_final: Number = number("Rinse beaker, final", "mr1", "mg", at_least=0, section=LABORATORY)
    rinse_volume: Number = number("Acetone in the rinse", "Vaw", "mL", above=0, section=LABORATORY)
    blank_volume: Number = number("Acetone in the blank", "Va", "mL", above=0, section=LABORATORY)
    blank_residue: Number = number("Blank residue", "ma", "mg", section=LABORATORY)
    acetone_density: Number = number(
        "Acetone density", "ρa", "mg/mL", default="790", above=0, usual=(770, 810), section=LABORATORY
    )


@equation("mf", "Filter gain", unit="mg", cite="Method 5, §11.2.1")
def filter_gain(final: Term, tare: Term) -> Term:
    return final - tare


@equation("mr", "Rinse residue", unit="mg", cite="Method 5, §11.2.2")
def rinse_residue(final: Term, tare: Term) -> Term:
    return final - tare


@equation("Ca", "Acetone blank concentration", unit="mg/mg", cite="Method 5, Eq. 5-4")
def blank_concentration(residue: Term, volume: Term, density: Term) -> Term:
    return greatest(0, residue) / (volume * density)


@equation("Wa", "Acetone wash blank", unit="mg", cite="Method 5, Eq. 5-5 and §7.2")
def wash_blank(concentration: Term, volume: Term, density: Term) -> Term:
    return least(concentration, MOST_BLANK) * volume * density


@equation("m", "Net particulate weight", unit="mg", cite="Method 5, §12.8")
def net_weight(filter_gain: Term, residue: Term, blank: Term | None) -> Term:
    return filter_gain + residue if blank is None else filter_gain + residue - blank


@equation("mn", "Particulate catch", unit="mg", cite="Method 5, §12.8")
def particulate_catch(net: Term) -> Term:
    return greatest(0, net)


class Method5(IsokineticTrain):
    title = "Method 5"
    subject = "Filterable particulate"
    sheet_class = ParticulateSheet

    def analysed(self) -> dict[str, Figure]:
        return {} if PM in self.totals else {PM: self.weighed_catch()}

    def weighed_catch(self) -> Figure:
        cells, work = self.cells, self.about(PM)
        blank = None
        if cells.has("blank_residue"):
            concentration = blank_concentration(
                cells.blank_residue, cells.blank_volume, cells.acetone_density
            )
            work.check(ACETONE_BLANK, concentration, cell=cells.cell("blank_residue"))
            blank = wash_blank(concentration, cells.rinse_volume, cells.acetone_density)
        gains = (
            filter_gain(cells.filter_final, cells.filter_tare),
            rinse_residue(cells.rinse_final, cells.rinse_tare),
        )
        net = net_weight(*gains, blank)
        if net.value is not None and net.value < 0:
            work.check(NET_CATCH, net, cell=cells.cell("filter_final"))
        return particulate_catch(net)


METHOD = Method5
