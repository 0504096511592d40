"""Modeling and limits for the worked sludge example: tested on March 24, 2026, with a factor of 3.4."""

import io
from datetime import date

from pypdf import PdfReader

from stacktest.modeling.models import Modeling, SludgeLimits


def _shared(world, unit):
    return {"unit": unit, "organization": world.tester.organization, "created_by": world.tester}


def modeling_of(world, unit, factor="3.4", on=date(2026, 3, 3), modeled="30", **heights):
    typed = {"dispersion_factor": factor, "modelled_height": modeled}
    sheets = {"heights": heights or {"actual_height": "30"}, "typed": {k: v for k, v in typed.items() if v}}
    return Modeling.objects.create(
        **_shared(world, unit), title="The modeling", model_name="AERMOD", completed_on=on, sheets=sheets
    )


def limits_of(world, modeling, test):
    shared = _shared(world, test.unit)
    return SludgeLimits.objects.create(**shared, title="The limits", modeling_used=modeling, test_used=test)


def pdf_text(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())
