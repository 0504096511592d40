"""Method 320: organic and inorganic compounds by extractive FTIR."""

from stacktest.calc.methods.ftir import Infrared, recovery_criterion


class Method320(Infrared):
    title = "Method 320"
    subject = "Compounds by FTIR"
    recovery_criterion = recovery_criterion("Method 320, §8.6.2", unverified=True)


METHOD = Method320
