"""Method 6C: sulfur dioxide by analyser."""

from stacktest.calc.methods.instrumental import Instrumental
from stacktest.calc.pollutants import SO2


class Method6C(Instrumental):
    title = "Method 6C"
    subject = "Sulfur dioxide"
    pollutant = SO2


METHOD = Method6C
