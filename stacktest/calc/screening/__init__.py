"""What a reviewer would query, whatever the method: slips, clashing times, runs unlike their outliers.

These checks leave a record only when they find something, so that a clean test shows no noise.
"""

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.methods.base import Method
from stacktest.calc.screening import entries, outliers, readings, times
from stacktest.calc.screening import void_runs as voided_runs


def screen_run(run: Method) -> None:
    """After `run.assess()`. It reads other runs' sheets but works none of them out, so it stays quick."""
    readings.check_point_count(run)
    readings.check_columns(run)
    readings.check_meter(run)
    entries.check_composition(run)
    entries.check_lenders(run)
    times.check_clock(run)
    if not run.run.void_reason:
        times.check_overlap(run)
        outliers.check_entries(run)


def screen_test(test: Assessment) -> None:
    for run in test.runs.values():
        screen_run(run)
    for run in test.runs.values():
        if not run.run.void_reason:
            times.check_simultaneous(run)
            outliers.check_results(run)
    for verdict in test.verdicts.values():
        voided_runs.check_left_out(test, verdict)
