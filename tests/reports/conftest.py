import pytest

from stacktest.runs.models import Test


@pytest.fixture
def test(world):
    return world.test("cement-worked-75-percent")


@pytest.fixture
def quick_pdf(monkeypatch):
    """The report's HTML in place of its PDF, which takes seconds to lay out."""
    from stacktest.rendering.report import report_html

    monkeypatch.setattr(
        Test, "render_pdf", lambda self, content, extras: report_html(*self.read(content), extras).encode()
    )
