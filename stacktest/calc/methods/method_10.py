"""Method 10: carbon monoxide by analyzer."""

from stacktest.calc.methods.shared.instrumental import Instrumental
from stacktest.calc.reference.pollutants import CO


class Method10(Instrumental):
    title = "Method 10"
    subject = "Carbon monoxide"
    pollutant = CO


METHOD = Method10
