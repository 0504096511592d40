"""The test report."""

from stacktest.calc.evaluation import Evaluation
from stacktest.calc.testdata import TestData
from stacktest.rendering.charts import limits_chart
from stacktest.rendering.extras import Extras
from stacktest.rendering.narratives import narratives
from stacktest.rendering.pdf import html_to_pdf, render_html


def render_report(data: TestData, evaluation: Evaluation, extras: Extras | None = None) -> bytes:
    return html_to_pdf(report_html(data, evaluation, extras))


def report_html(data: TestData, evaluation: Evaluation, extras: Extras | None = None) -> str:
    context = {
        "title": data.title or "Emission test report",
        "firm": data.tester.name,
        "subject": data.facility.name,
        "extras": extras or Extras(),
        "text": narratives(data, evaluation),
        "chart": limits_chart(evaluation.verdicts),
    }
    return render_html("pdf/report.html", context)
