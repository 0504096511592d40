"""Modelling and limits for the worked sludge example: tested on 24 March 2026, with a factor of 3.4."""

import io
from datetime import date

from pypdf import PdfReader

from stacktest.modeling.models import Modelling, SludgeLimits


def _shared(world, unit):
    return {"unit": unit, "organisation": world.tester.organisation, "created_by": world.tester}


def modelling_of(world, unit, factor="3.4", on=date(2026, 3, 3), modelled="30", **heights):
    typed = {"dispersion_factor": factor, "modelled_height": modelled}
    sheets = {"heights": heights or {"actual_height": "30"}, "typed": {k: v for k, v in typed.items() if v}}
    return Modelling.objects.create(
        **_shared(world, unit), title="The modelling", model_name="AERMOD", completed_on=on, sheets=sheets
    )


def limits_of(world, modelling, test):
    shared = _shared(world, test.unit)
    return SludgeLimits.objects.create(**shared, title="The limits", modelling_used=modelling, test_used=test)


def pdf_text(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())
