"""Tell which model wrote a file, read it, and divide its highest concentration by the emission rate."""

from decimal import Decimal

from stacktest.calc.engine.dispersion import factor_of
from stacktest.errors import Refusal
from stacktest.formats.dispersion import aermod, aerscreen, plotfile
from stacktest.formats.dispersion.printout import first_match, printed_lines
from stacktest.formats.dispersion.result import Dispersion, ModelRun, NeedsRate

MAX_BYTES = 100 * 1024 * 1024
SMALLEST, LARGEST = Decimal("1e-20"), Decimal("1e20")
RATE_TOLERANCE = Decimal("0.0001")  # AERMOD prints five figures of the rate.

_READERS = (
    (plotfile.BANNER, plotfile.read),
    (aerscreen.BANNER, aerscreen.read),
    (aermod.SIGNATURE, aermod.read),
)
_TYPE_IT = "Calculate the dispersion factor from an annual average and type it in."
_NEAR_MISSES = (
    (r"\*\*\* SCREEN\w* MODEL RUN", f"SCREEN3 output has 1-hour maxima and no annual value. {_TYPE_IT}"),
    (r".{0,6}\b(ISC[SL]T|ISC3P|CALPUFF|CALPOST)", f"This model's output cannot be read here. {_TYPE_IT}"),
    (
        r"(?i)CO STARTING",
        "This is an AERMOD input file, or output cut off before its results. Use the whole output file.",
    ),
    (
        r"(\S+ ){5,9}(ANNUAL|PERIOD) ",
        "This plot file has no header, so nothing says what its columns hold. "
        "Use the main output file, or run the model without NOHEADER.",
    ),
)


def read_dispersion(data: bytes, *, group: str | None = None, rate: Decimal | None = None) -> Dispersion:
    """`rate` is the group's total modeled emission rate in g/s; given, it replaces the file's own."""
    if len(data) > MAX_BYTES:
        raise Refusal(
            f"The file is larger than {MAX_BYTES // 2**20} MB. Use the run's ANNUAL or PERIOD plot file."
        )
    if rate is not None and not (rate.is_finite() and SMALLEST <= rate <= LARGEST):
        raise Refusal(f"The emission rate must be a plausible number of g/s above zero, not {rate}.")
    run = _read_run(printed_lines(data), (group or "").strip() or None)
    _check_concentration(run)
    used = _rate_in_file(run) if rate is None else rate
    warnings = (*run.warnings, *_duration_warnings(run), *_rate_warnings(run, rate))
    return Dispersion(
        **{**vars(run), "warnings": warnings},
        factor=factor_of(run.concentration, used),
        emission_rate=used,
        rate_origin="file" if rate is None else "given",
    )


def _read_run(lines: list[str], group: str | None) -> ModelRun:
    if not lines:
        raise Refusal("The file is empty.")
    readers = [read for signature, read in _READERS if first_match(signature, lines)]
    if len(readers) > 1:
        raise Refusal("The file joins several kinds of model output. Use one file as the model wrote it.")
    if readers:
        return readers[0](lines, group)
    for pattern, message in _NEAR_MISSES:
        if first_match(pattern, lines[:2000]):
            raise Refusal(message)
    raise Refusal(
        "This is not AERMOD output, an AERMOD plot file or AERSCREEN output. "
        "Use the text file that the model wrote, or type the dispersion factor in."
    )


def _check_concentration(run: ModelRun) -> None:
    if run.concentration < SMALLEST:
        raise Refusal(
            f"The highest concentration is {run.concentration:.5f} µg/m³, which gives no dispersion factor. "
            "If the emission rate was very small, run the model again at 1 g/s."
        )
    if run.concentration > LARGEST:
        raise Refusal(f"The highest concentration, {run.concentration} µg/m³, is not plausible.")


def _rate_in_file(run: ModelRun) -> Decimal:
    if not run.rate_problem and run.printed_rate and SMALLEST <= run.printed_rate <= LARGEST:
        return run.printed_rate
    problem = run.rate_problem or "The file shows no usable emission rate."
    raise NeedsRate(f"{problem} Give the total rate that was modeled, in g/s.", run.group, run.printed_rate)


def _rate_warnings(run: ModelRun, given: Decimal | None) -> list[str]:
    if given is None:
        return []
    if run.rate_problem:
        return [f"{run.rate_problem} The factor rests on the rate given, {given:f} g/s."]
    if run.printed_rate is not None and abs(run.printed_rate - given) > given * RATE_TOLERANCE:
        return [
            f"The rate given, {given:f} g/s, was used, but the file says {run.printed_rate.normalize():f} "
            "g/s was modeled. The factor is right only with the modeled rate, not the actual emissions."
        ]
    return []


def _duration_warnings(run: ModelRun) -> list[str]:
    if run.screening:
        return []
    mean = "The concentration is the average over {}; the highest single year may be higher."
    if run.years:
        return [mean.format(f"{run.years} years")] if run.years > 1 else []
    if run.hours is None:
        return ["The file does not show that a whole year was modeled, so this may be no annual average."]
    if run.hours < 8760:
        return [f"The run covers only {run.hours} hours, less than a year: this is no annual average."]
    years, extra_hours = divmod(run.hours, 8760)
    if extra_hours > 24 * (years // 4 + 1):  # More than its leap days explain.
        return [f"The run covers {run.hours} hours, not whole years, so some seasons count more than others."]
    return [mean.format(f"{years} years ({run.hours} hours)")] if years > 1 else []
