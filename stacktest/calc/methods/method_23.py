"""Method 23: dioxins and furans, as total mass by homologue and as toxic equivalents by congener."""

import re
from dataclasses import replace
from datetime import date
from functools import cached_property

from stacktest.calc.cells import Cells
from stacktest.calc.choices import EMPCS, NON_DETECTS
from stacktest.calc.congeners import (
    CONGENER_NAMES,
    CONGENERS,
    FACTOR_SETS,
    HOMOLOGUES,
    NAMES,
    FactorSet,
    congener_name,
)
from stacktest.calc.methods.laboratory import LABORATORY
from stacktest.calc.methods.train import IsokineticTrain, Reading, TrainSheet, concentration, readings_field
from stacktest.calc.pollutants import DIOXINS_TEQ, DIOXINS_TOTAL
from stacktest.calc.sheets import Lab, Number, Row, Text, choice, lab, number, table, text
from stacktest.calc.trace import Constant, Figure, Term, choose, convert, equation, lacking, total
from stacktest.calc.trace.checks import Criterion

REVISED = date(2023, 3, 20)
_UNITS = ("pg", "ng", "µg")
_SHARES = {"zero": Constant(0), "half": Constant("0.5"), "full": Constant(1)}
_PARTS = {DIOXINS_TEQ: CONGENER_NAMES, DIOXINS_TOTAL: HOMOLOGUES}

SORBENT_TEMPERATURE = Criterion(
    "sorbent_temperature", "Sorbent inlet temperature, highest", "Method 23, §8", high=68, unit="°F",
    unverified=True, advice="Warm resin lets dioxins through. Cool the condenser.",
)  # fmt: skip
RECOVERY = Criterion(
    "standard_recovery", "Recovery of labelled standard", "Method 23, §13", unverified=True,
    advice="Ask the laboratory whether the results that rest on this standard can be used.",
)  # fmt: skip
SIGNAL_TO_NOISE = Criterion(
    "signal_to_noise", "Signal to noise", "Method 23, §11.4", low=2.5, unverified=True,
    advice="A peak this weak is a non-detect.",
)  # fmt: skip
RECOGNISED = Criterion(
    "congener_recognised", "Row not counted", "Method 23, §12", advisory=True,
    advice="Use a name such as 2,3,7,8-TCDD or Total TCDD. PCB and PAH go under total catch by analyte.",
)  # fmt: skip
HOMOLOGUE_TOTAL = Criterion(
    "homologue_total", "Homologue total against its congeners", "Method 23, §12", advisory=True,
    advice="A total includes its 2,3,7,8-substituted congeners. Look for a slip or a wrong unit.",
)  # fmt: skip
FACTORS_OF_RULE = Criterion(
    "toxic_factors", "Toxic equivalency factors", "", advisory=True,
    advice="The rule's factors are used, whatever is chosen for the test.",
)  # fmt: skip


class SorbentReading(Reading):
    sorbent_temperature: Number = number(
        "Sorbent inlet", "tx", "°F", above=-100, aliases=("xad", "xad temp", "condenser", "trap temp")
    )


class CongenerMass(Row):
    congener: Text = text(
        "Congener or total", suggestions=NAMES, aliases=("congener", "analyte", "compound", "isomer", "CAS")
    )
    mass: Lab = lab("Mass", "m", unit_field="unit", aliases=("result", "amount", "catch"))
    unit: Text = choice("Unit", _UNITS, aliases=("units",))
    detection_limit: Number = number("EDL", "EDL", unit_field="unit", above=0, aliases=("dl", "mdl"))
    blank: Lab = lab("Blank", "mb", unit_field="unit", help="Reported, never subtracted.")


class LabelledStandard(Row):
    standard: Text = text("Standard", aliases=("analyte", "compound", "labeled standard", "surrogate"))
    added: Text = choice(
        "Added",
        {"sampling": "Before sampling", "extraction": "Before extraction"},
        default="extraction",
        aliases=("type",),
    )
    recovery: Number = number("Recovery", "R", "%", at_least=0, aliases=("rec", "percent recovery"))


class DioxinSheet(TrainSheet):
    carried_over = (*TrainSheet.carried_over, "congener_unit")

    readings: tuple[SorbentReading, ...] = readings_field()
    congener_unit: Text = choice(
        "Unit of the congener masses", _UNITS, section=LABORATORY, help="For rows that give none."
    )
    signal_to_noise: Number = number("Lowest signal to noise", "S/N", at_least=0, section=LABORATORY)
    congeners: tuple[CongenerMass, ...] = table(
        "Congeners and homologue totals",
        section=LABORATORY,
        help="TEQ needs the 17 congeners; total mass needs the eight totals, OCDD and OCDF. "
        "Type a non-detect as <0.5 and an EMPC as 1.2 EMPC.",
        most_rows=300,
    )
    standards: tuple[LabelledStandard, ...] = table("Labelled standards", section=LABORATORY, most_rows=100)


@equation("mc", "Mass counted", unit="ng", cite="Method 23, §12, and the choices for this test")
def counted_mass(mass: Term, share: Term) -> Term:
    return mass * share


@equation("mc", "Mass counted", unit="ng", cite="40 CFR 60.5965")
def counted_from_limit(mass: Term, detection_limit: Term) -> Term:
    return choose(mass < detection_limit, 0, mass)


@equation("TEQi", "Toxic equivalent", unit="ng")
def toxic_equivalent(mass: Term, factor: Term) -> Term:
    return mass * factor


@equation("TEQ", "Toxic equivalents in the sample", unit="ng", cite="As in 40 CFR 60.2125(g)")
def toxic_equivalents(equivalents: list[Term]) -> Term:
    return total(equivalents)


@equation("mt", "Tetra- to octa-chlorinated dioxins and furans", unit="ng", cite="As in 40 CFR 60.2125(j)")
def total_mass(homologues: list[Figure]) -> Term:
    return total(homologues)


class Method23(IsokineticTrain):
    title = "Method 23"
    subject = "Dioxins and furans"
    principle = (
        "Gas is drawn isokinetically through a heated filter and a cooled resin trap. The extract is "
        "analysed by high-resolution gas chromatography and mass spectrometry."
    )
    sheet_class = DioxinSheet
    mass_unit = "ng"

    @property
    def factors(self) -> FactorSet:
        return self.test.rule.toxic_factors or self.test.data.choices.toxic_factors

    @cached_property
    def rows(self) -> dict[str, Cells]:
        found: dict[str, Cells] = {}
        for row in self.cells.rows("congeners"):
            name, cell = congener_name(row.entries.congener or ""), row.cell("congener")
            if not row.has("mass"):
                continue
            if name is None:
                self.confirm(RECOGNISED, False, row.entries.congener or "no name", cell=cell)
            elif name in found:
                self.refuse(row.mass, f"{name} is listed twice.", cell=cell)
            else:
                found[name] = row
        return found

    def _nanograms(self, row: Cells, field: str) -> Figure:
        figure = row.figure(field)
        figure.unit = row.entries.unit or self.sheet.congener_unit or ""
        if not figure.unit:
            message = "Give the unit of the congener masses."
            return self.refuse(figure, message, cell=self.cells.cell("congener_unit"))
        return self.add(convert(figure, "ng"))

    @cached_property
    def masses(self) -> dict[str, Figure]:
        return {name: self._nanograms(row, "mass") for name, row in self.rows.items()}

    def _counted(self, name: str, non_detects: str, empcs: str) -> Figure:
        if name not in self.rows:
            return lacking("mass", name, "m", "ng", self.naming(name))
        row, mass = self.rows[name], self.masses[name]
        treatment = {"BDL": non_detects, "EMPC": empcs}.get(row.entries.mass.qualifier, "full")
        if treatment == "full":
            return mass
        if treatment == "from_edl":
            counted = counted_from_limit(mass, self._nanograms(row, "detection_limit"))
        else:
            counted = counted_mass(mass, _SHARES[treatment])
        return counted.described(title=f"{name}, as counted")

    def _sum(self, pollutant: str, non_detects: str, empcs: str, *, by_row: bool = False) -> Figure:
        counted = [self._counted(name, non_detects, empcs) for name in _PARTS[pollutant]]
        if pollutant == DIOXINS_TOTAL:
            return total_mass(counted)
        equivalents: list[Term] = []
        for congener, mass in zip(CONGENERS, counted, strict=True):
            factor = Constant(congener.factor(self.factors), "TEF")
            if by_row and congener.name in self.rows:
                equivalent = toxic_equivalent(mass, factor).described(cite=FACTOR_SETS[self.factors])
                equivalents.append(self.rows[congener.name].beside(equivalent))
            else:
                equivalents.append(mass * factor)
        return toxic_equivalents(equivalents)

    @cached_property
    def reported(self) -> list[str]:
        """The sums that a limit asks for or that the laboratory's rows begin, unless typed as totals."""
        data = self.test.data
        wanted = {name for requirement in data.covered for name in requirement.pollutants}
        wanted |= {row.pollutant for row in data.limits.rows if row.pollutant}
        entered = self.rows.keys() - {"OCDD", "OCDF"}
        begun = [name for name, parts in _PARTS.items() if name in wanted or not entered.isdisjoint(parts)]
        return [name for name in begun if name not in self.totals]

    def analysed(self) -> dict[str, Figure]:
        choices = self.test.data.choices
        return {
            name: self._sum(name, choices.non_detects, choices.empcs, by_row=True) for name in self.reported
        }

    def catch_title(self, pollutant: str) -> str:
        if pollutant not in self.reported:
            return super().catch_title(pollutant)
        choices = self.test.data.choices
        factors = f"{FACTOR_SETS[self.factors]}; " if pollutant == DIOXINS_TEQ else ""
        return (
            f"Catch ({factors}non-detects {NON_DETECTS[choices.non_detects]}; EMPCs {EMPCS[choices.empcs]})"
        )

    def assess(self) -> None:
        super().assess()
        if warmest := self.extreme("sorbent_temperature", max):
            self.check(SORBENT_TEMPERATURE, warmest)
        if self.cells.has("signal_to_noise"):
            self.check(SIGNAL_TO_NOISE, self.cells.signal_to_noise)
        if self.factors != (chosen := self.test.data.choices.toxic_factors):
            criterion = replace(FACTORS_OF_RULE, cite=self.test.rule.cite)
            self.confirm(criterion, False, FACTOR_SETS[chosen], FACTOR_SETS[self.factors])
        self._check_homologues()
        self._check_recoveries()
        if self.rows:
            self._show_bounds()

    def _show_bounds(self) -> None:
        """What the other treatments would give, so that a reviewer sees whether the choice matters."""
        volume = convert(self.volume, "dscm")
        for pollutant in self.reported:
            for name, share, title in (
                ("lower_bound", "zero", "Lower bound (non-detects and EMPCs as zero)"),
                ("upper_bound", "full", "Upper bound (non-detects and EMPCs in full)"),
            ):
                mass = self._sum(pollutant, share, share).described(
                    name=f"{name}_mass", title=f"{title}, mass"
                )
                bound = concentration(mass, volume).described(
                    name=name, title=title, unit="ng/dscm", flag=None
                )
                self.show(self.about(pollutant).add(bound))

    def _check_homologues(self) -> None:
        found = {name: mass.value for name, mass in self.masses.items() if mass.value is not None}
        certain = [each for each in CONGENERS if each.name in found and not self._qualifier(each.name)]
        for name in (name for name in HOMOLOGUES if name in found):
            parts = sum(found[each.name] for each in certain if each.homologue == name)
            if found[name] * 100 < parts * 95:  # laboratories round each to two or three figures
                cell = self.rows[name].cell("mass")
                self.check(HOMOLOGUE_TOTAL, self.masses[name], low=parts, cell=cell, detail=name)

    def _qualifier(self, name: str) -> str:
        return self.rows[name].entries.mass.qualifier

    def _check_recoveries(self) -> None:
        before_revision = self.sheet.date is not None and self.sheet.date < REVISED
        for row in self.cells.rows("standards"):
            name, low, high = row.entries.standard or "", 20, 130
            if row.entries.added == "sampling":
                low = 70
            elif re.search(r"CB\b|PCB", name, re.I):
                high = 145
            elif before_revision:
                low = 25 if re.search("HpCD|OCD|hepta|octa", name, re.I) else 40
            self.check(RECOVERY, row.recovery, low=low, high=high, detail=name[:60])


METHOD = Method23
