"""A periodic report's content and files."""

from collections.abc import Iterable
from typing import Any

from stacktest.calc.sheets import Sheet
from stacktest.documents.builders import Builder
from stacktest.documents.models import Content, Gap, Listing
from stacktest.monitoring.models import PeriodicReport
from stacktest.monitoring.reports.confidential import without_claimed
from stacktest.monitoring.reports.content import report_content, report_gaps
from stacktest.monitoring.reports.outputs import page_context, report_files, report_parts, report_pdf
from stacktest.rendering.extras import Extras


class PeriodicReportBuilder(Builder[PeriodicReport]):
    def gaps(self) -> Iterable[Gap]:
        return report_gaps(self.document)

    def freeze(self) -> Content:
        return report_content(self.document)

    def copy_context(self, content: Content) -> dict[str, Any]:
        return page_context(content)

    def parts(self, content: Content) -> dict[str, Listing | Sheet]:
        return report_parts(content)

    def public_copy(self, content: Content, extras: Extras) -> tuple[Content, Extras] | None:
        public = super().public_copy(content, extras)
        return without_claimed(*public or (content, extras)) if content.get("claimed") else public

    def render_pdf(self, content: Content, extras: Extras) -> bytes:
        return report_pdf(content, extras)

    def render_files(self, content: Content, extras: Extras) -> dict[str, bytes]:
        return report_files(content, extras)
