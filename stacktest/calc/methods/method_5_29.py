"""Methods 5 and 29 in one train: the filter and rinse are weighed before they are digested."""

from stacktest.calc.methods.method_5 import ParticulateSheet, Weighings
from stacktest.calc.methods.method_29 import Metals, MetalsSheet
from stacktest.calc.methods.shared.train import IsokineticTrain


class ParticulateAndMetalsSheet(MetalsSheet, ParticulateSheet):
    carried_over = tuple(dict.fromkeys((*MetalsSheet.carried_over, *ParticulateSheet.carried_over)))


class Method5And29(IsokineticTrain):
    title = "Method 5/29"
    subject = "Filterable particulate and metals"
    principle = (
        "Gas is drawn isokinetically through a heated filter and acidic impingers. The filter and the probe "
        "rinse are weighed, and each fraction is then digested and analyzed for metals."
    )
    sheet_class = ParticulateAndMetalsSheet
    includes = ("5", "29")
    analyses = (Weighings, Metals)


METHOD = Method5And29
