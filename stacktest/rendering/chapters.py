"""What each chapter of the test report holds. Nothing here knows one method or rule."""

import re
from collections.abc import Iterator

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.choices import SECTION as CHOICES
from stacktest.calc.inputs.parties import Contact
from stacktest.calc.inputs.testdata import Run, TestData
from stacktest.calc.methods import get_method
from stacktest.calc.reference.conditions import place_label
from stacktest.calc.rules import get_rule
from stacktest.calc.sheets import Sheet
from stacktest.formats.drawings import cross_section_svg, elevation_svg
from stacktest.rendering import result_grids
from stacktest.rendering.blocks import Block, Drawing, Heading, Prose
from stacktest.rendering.charts import limits_chart, runs_chart
from stacktest.rendering.check_grids import (
    IN_TURN,
    advisory_thresholds,
    blank_record_grid,
    check_grid,
    series_check_grid,
    statement_grid,
)
from stacktest.rendering.extras import Extras
from stacktest.rendering.grids import Cell, Column, Grid, Row, facts
from stacktest.rendering.narratives import method_name, narratives
from stacktest.rendering.series import across_conditions, grouped, process_groups, series_name
from stacktest.rendering.sheet_grids import SheetGrids, not_a_choice, run_entries
from stacktest.rendering.wording import amount, counted, day_span, joined, listing

NOT_GIVEN = "not given"
_ONE_METHOD = re.compile(r"\(Method (\w+)\)")  # in the name of a section of the choices
_BARS_TO_A_CHART, _MOST_MEANS = 14, 12


class Chapters:
    def __init__(self, data: TestData, evaluation: Evaluation, extras: Extras) -> None:
        self.data, self.evaluation, self.extras = data, evaluation, extras
        self.rule = get_rule(data.rule)
        self.text = narratives(data, evaluation)
        self.sheets = SheetGrids(evaluation)

    def summary(self) -> Iterator[Block]:
        evaluation, verdicts = self.evaluation, self.evaluation.verdicts
        yield from [Heading("Purpose of the test"), Prose(self.text["introduction"])]
        yield from [Heading("Summary of results"), Prose(self.text["summary"])]
        yield result_grids.verdict_grid(verdicts)
        yield Prose("\n\n".join(result_grids.verdict_remarks(verdicts)), "notice")
        for at in range(0, len(verdicts), _BARS_TO_A_CHART):
            caption = "Results against limits. Each bar is scaled to its own limit."
            yield Drawing([limits_chart(verdicts[at : at + _BARS_TO_A_CHART])], caption)
        yield result_grids.operating_limit_facts(evaluation.operating_limits)
        if not verdicts:
            yield result_grids.means_grid(evaluation)
            rows = result_grids.emission_rows(evaluation)
            if len(rows) <= _MOST_MEANS and len({id(table) for table, _ in rows}) == 1:
                caption = "Runs and their averages. Each bar has its own scale, from zero."
                yield Drawing([runs_chart([row for _, row in rows])], caption)
        yield Heading("Facility and tester")
        yield from self._parties()

    def _parties(self) -> Iterator[Block]:
        """All that 40 CFR 60.8(f)(2)(i) and (vi) ask for is listed, so that a gap shows."""
        facility, tester = self.data.facility, self.data.tester
        yield facts(
            "Facility",
            [
                ("Name", facility.name or NOT_GIVEN),
                ("Owner or operator", facility.owner),
                ("Physical address", facility.address or NOT_GIVEN),
                ("County", facility.county),
                ("Mailing address", facility.mailing_address or NOT_GIVEN),
                ("Responsible official", _contact(facility.official)),
                ("Federal Registry System number", facility.frs_id or NOT_GIVEN),
                ("Permit", facility.permit),
                ("Agency", facility.agency),
            ],
        )
        yield facts(
            "Tester",
            [
                ("Company", tester.name or NOT_GIVEN),
                ("Address", tester.address or NOT_GIVEN),
                ("Phone", tester.phone or NOT_GIVEN),
                ("Contact", _contact(tester.contact)),
                ("Crew", "\n".join(tester.crew)),
                ("Equipment", "\n".join(tester.equipment)),
            ],
        )

    def source(self) -> Iterator[Block]:
        data, unit = self.data, self.data.unit
        yield Prose(self.text["process"])
        yield facts(
            "The unit",
            [
                ("Name", unit.name or NOT_GIVEN),
                ("Source classification code", unit.scc or NOT_GIVEN),
                ("Capacity", unit.capacity),
                ("Fuel", unit.fuel),
                ("Control devices", "\n".join(unit.control_devices)),
                ("Rule", joined(self.rule.title, self.rule.cite)),
            ],
        )
        yield from self.sheets.of_test("The unit under the rule", data.profile, "profile")
        yield Prose("\n\n".join(self.rule.remarks(data.profile, data.test_date)), "note")
        for runs in grouped(data.runs, lambda run: run.condition):
            caption = joined("Process data", place_label(None, runs[0].condition))
            for name, group in process_groups(runs):
                entries = run_entries(group, "process")
                yield from self.sheets.of(joined(caption, name, by=" during "), entries, not_a_choice)

    def locations(self) -> Iterator[Block]:
        yield Prose(self.text["locations"], "lead")
        for place in self.data.locations:
            yield Heading(
                joined(
                    place.name,
                    "" if place.role in place.name.lower() else place.role,
                    self.rule.streams.get(place.stream),
                )
            )
            drawings = [svg for svg in (cross_section_svg(place), elevation_svg(place)) if svg]
            yield Drawing(
                drawings, f"{place.name}: {listing(['cross-section', 'elevation'][: len(drawings)])}"
            )
            layout, sheet = self.evaluation.layouts.get(place.name), place.sheet
            pairs = self.sheets.pairs(sheet, sheet.specs().keys() - {"units"})
            figures = (*layout.summary, *layout.port_offsets) if layout else ()
            typed = {label for label, _ in pairs}
            pairs += [
                (each.title, amount(each)) for each in figures if each.value and each.title not in typed
            ]
            yield Prose("" if drawings else "No duct size is recorded for this location.")
            yield facts(f"{place.name}: the site", pairs if len(pairs) > 1 else ())  # a shape is always set
            if layout and not layout.suggested:
                yield result_grids.point_grid(layout)

    def methods(self) -> Iterator[Block]:
        yield from [Heading("Test methods"), Prose(self.text["methods"])]
        columns = [Column(name) for name in ("Method", "Location", "Runs")]
        yield Grid("Sampling done", columns, [_sampled(runs) for _, runs in across_conditions(self.data)])
        covered: list[Row] = [
            (
                need.title,
                need.cite,
                "\n".join(map(str, need.limits)),
                ", ".join(need.methods).replace("OTHER", "other"),
            )
            for need in self.data.covered
        ]
        columns = [Column(name) for name in ("Requirement", "Citation", "Standard", "Methods named")]
        yield Grid("Requirements that the test covers", columns, covered)
        yield from [Heading("Modifications and deviations"), Prose(self.text["departures"])]
        protocol_deviations: list[Row] = [(text,) for text in self.extras.protocol_deviations]
        yield Grid("Deviations from the protocol", [Column("")], protocol_deviations)
        yield Heading(CHOICES)
        yield facts("Choices that the results rest on", self._choices())

    def _choices(self) -> Iterator[tuple[str, str]]:
        data = self.data
        used = {run.method for run in data.runs}
        idle = {"toxic_factors"} if self.rule.toxic_factors else set()
        if not any("meter_factor" in run.sheet.specs() for run in data.runs):
            idle.add("constants")
        for section, fields in data.choices.sections().items():
            if not (method := _ONE_METHOD.search(section)) or method[1] in used:
                yield from self.sheets.pairs(data.choices, fields.keys() - idle)
        holders: list[tuple[str, Sheet]] = [("", data.profile), ("", data.inputs)]
        holders += [(method_name(run), run.sheet) for run in data.runs]
        holders += [("Process data", run.process) for run in data.runs]
        made: dict[str, dict[str, None]] = {}
        for owner, sheet in holders:
            names = set(sheet.sections().get(CHOICES, ()))
            if sheet is data.inputs:
                names &= data.asked_inputs
            for label, value in self.sheets.pairs(sheet, names):
                made.setdefault(joined(owner, label, by=": "), {})[value] = None
        for label, values in made.items():
            note = " (differs by run: see the raw data)" if len(values) > 1 else ""
            yield label, "; ".join(values) + note

    def results(self) -> Iterator[Block]:
        tables = self.evaluation.tables
        places = list(dict.fromkeys((table.location, table.condition) for table in tables if table.runs))
        for place in places:
            if len(places) > 1:
                yield Heading(place_label(*place))
            here = [table for table in tables if (table.location, table.condition) == place]
            yield from (
                result_grids.result_grid(table, self.data.runs) for table in result_grids.gathered(here)
            )
        others = [table for table in tables if (table.location, table.condition) not in places]
        if others and places:
            yield Heading("Results under the rule" if self.rule.cite else "Other results")
        yield from map(result_grids.result_grid, others)
        if not tables:
            yield Prose("The test has no runs yet.")

    def operating_limits(self) -> Iterator[Block]:
        yield result_grids.operating_limit_grid(self.evaluation.operating_limits)

    def quality(self) -> Iterator[Block]:
        evaluation = self.evaluation
        yield from [Heading("Findings"), Prose(self.text["quality"])]
        yield check_grid("Checks that did not pass", evaluation.problems, evaluation)
        yield from [blank_record_grid(evaluation), statement_grid(evaluation)]
        yield Heading("Voided runs")
        voided = [(self.data.run_label(run), run.void_reason) for run in self.data.runs if run.void_reason]
        kept = "These runs count in no average. Their results, checks and raw data stay in this report."
        yield from [Prose(kept if voided else "No run was voided."), facts("", voided)]
        yield from [Heading("Audit samples"), Prose(self.text["audit"])]
        if evaluation.checks:
            yield from [
                Heading("Checks made"),
                Prose(IN_TURN if len(self.data.runs) > 1 else "", "note lead"),
            ]
            yield Prose(advisory_thresholds(evaluation), "note")
        for name, runs in across_conditions(self.data):
            yield series_check_grid(f"{name}: Checks", runs, evaluation)
        general = [check for check in evaluation.checks if check.scope.run is None]
        yield check_grid("Locations and the test as a whole", general, evaluation)


def _contact(contact: Contact) -> str:
    return (
        joined(joined(contact.name, contact.title), joined(contact.email, contact.phone), by="\n")
        or NOT_GIVEN
    )


def _sampled(runs: list[Run]) -> Row:
    first, lines = runs[0], []
    method = get_method(first.method)
    for group in grouped(runs, lambda run: run.condition):
        voided = sum(bool(run.void_reason) for run in group)
        count = counted(len(group), method.noun.lower()) + (f" ({voided} voided)" if voided else "")
        days = day_span([run.sheet.date for run in group if run.sheet.date])
        lines.append(joined(count, place_label(None, group[0].condition), days))
    return Cell(series_name(first), note=method.subject), first.location, "\n".join(lines)
