"""Method 6C: sulfur dioxide by analyzer."""

from stacktest.calc.methods.shared.instrumental import Instrumental
from stacktest.calc.reference.pollutants import SO2


class Method6C(Instrumental):
    title = "Method 6C"
    subject = "Sulfur dioxide"
    pollutant = SO2


METHOD = Method6C
