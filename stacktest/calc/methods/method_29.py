"""Method 29: metals."""

from stacktest.calc.methods.train import IsokineticTrain


class Method29(IsokineticTrain):
    title = "Method 29"
    subject = "Metals"
    mass_unit = "µg"


METHOD = Method29
