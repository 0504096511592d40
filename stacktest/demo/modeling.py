"""The sludge incinerator's dispersion modeling, from an invented plot file, and its limits."""

import math
from datetime import date, timedelta
from decimal import Decimal

from stacktest.demo import submissions
from stacktest.demo.people import People
from stacktest.documents.services import attach
from stacktest.formats.dispersion import read_dispersion
from stacktest.history.services import record
from stacktest.modeling.models import Modeling, SludgeLimits
from stacktest.modeling.services import keep_reading
from stacktest.runs.models import Test

_DESCRIPTION = (
    "The modeling and its plot file are invented. AERMOD was run with the regulatory defaults and rural "
    "dispersion, for the one stack at an emission rate of 1 g/s."
)
_PARAMETERS = (
    "Stack: 30 m high, 0.66 m across; gas at 14 m/s and 322 K.\n"
    "Weather: one year of hourly surface data from the nearest airport.\n"
    "Receptors: 36 radials, from the property line at 150 m out to 1,500 m; flat terrain.\n"
    "Buildings: the incinerator house, 14 m high, with downwash."
)
_RINGS = (150, 225, 300, 400, 500, 650, 800, 1000, 1250, 1500)


def load_modeling(people: People, test: Test) -> None:
    """The modeling is approved before the test, and the limits go in time after it."""
    tester, data = people.tester, test.data()
    completed = data.days[0] - timedelta(40)
    shared = {"unit": test.unit, "organization": tester.organization, "created_by": tester}
    modeling = Modeling.objects.create(
        **shared,
        title=f"{test.unit}: dispersion modeling",
        completed_on=completed,
        description=_DESCRIPTION,
        parameters=_PARAMETERS,
        sheets={"heights": {"actual_height": "30"}, "typed": {"modelled_height": "30"}},
    )
    record(tester, modeling, "Created")
    plot = _plot_file(float(test.sheet("inputs").dispersion_factor), completed)
    file = attach(modeling, tester, "invented-annual.plt", plot, topic="modelling")
    keep_reading(modeling, tester, file, read_dispersion(plot, rate=Decimal(1)))
    submissions.approved(people, modeling, completed + timedelta(9))
    title = f"{test.unit}: limits on metals in the sludge"
    limits = SludgeLimits.objects.create(**shared, title=title, modeling_used=modeling, test_used=test)
    record(tester, limits, "Created")
    submissions.approved(people, limits, data.days[-1] + timedelta(28))


def _plot_file(highest: float, day: date) -> bytes:
    """A plume that peaks 300 m to the north-north-east."""
    rows = []
    for distance in _RINGS:
        for degrees in range(0, 360, 10):
            off_wind, bearing = math.radians(degrees - 30), math.radians(degrees)
            wind = 0.45 + 0.3 * math.cos(off_wind) + 0.25 * math.cos(2 * off_wind)
            value = highest * wind * math.exp(-(math.log(distance / 300) ** 2))
            x, y = distance * math.sin(bearing), distance * math.cos(bearing)
            rows.append(
                f"{x:14.5f}{y:14.5f}{value:14.5f}     0.00     0.00     0.00  ANNUAL  STACK  00000001"
            )
    header = [
        f"* AERMOD ( 24142):  Invented results for a demonstration    {day:%m/%d/%y}",
        "* MODELING OPTIONS USED:   RegDFAULT  CONC  ELEV  RURAL",
        "*    PLOT FILE OF ANNUAL VALUES AVERAGED ACROSS   1 YEARS FOR SOURCE GROUP: STACK",
        f"*    FOR A TOTAL OF   {len(rows)} RECEPTORS.",
        "*        X             Y      AVERAGE CONC    ZELEV    ZHILL    ZFLAG    AVE     GRP   NUM YRS",
    ]
    return "\n".join([*header, *rows, ""]).encode()
