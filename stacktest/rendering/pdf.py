"""A template to HTML, and HTML to PDF. The renderer reads only the application's static files."""

import contextlib
import io
import mimetypes
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import DataHandler, Request, url2pathname

from django.template import Context, Engine

from stacktest.errors import Refusal
from stacktest.garbage import fewer_collections
from stacktest.resources import STATIC, TEMPLATES

_LACKS_PANGO = (
    "Making a PDF needs the Pango library: run “apt install libpango-1.0-0 libpangoft2-1.0-0 "
    "libharfbuzz-subset0 fonts-liberation” (Debian, Ubuntu) or “brew install pango” (macOS)."
)


def render_pdf(template_name: str, context: Mapping[str, Any]) -> bytes:
    """`template_name` is such as "pdf/report.html", and extends "pdf/base.html"."""
    return html_to_pdf(render_html(template_name, context))


def render_html(template_name: str, context: Mapping[str, Any]) -> str:
    template = _engine().get_template(template_name)
    return template.render(Context(dict(context), autoescape=True, use_l10n=False, use_tz=False))


def html_to_pdf(html: str) -> bytes:
    weasyprint = _weasyprint()

    class OwnFilesOnly(weasyprint.URLFetcher):  # type: ignore[name-defined]
        def fetch(self, url: str, headers: Any = None) -> Any:
            body, kind = _own_resource(url)
            return weasyprint.urls.URLFetcherResponse(url, body, {"Content-Type": kind})

    document = weasyprint.HTML(string=html, base_url=f"{STATIC.as_uri()}/", url_fetcher=OwnFilesOnly())
    with fewer_collections():
        return document.write_pdf()


def _own_resource(url: str) -> tuple[bytes, str]:
    parts = urlsplit(url)
    if parts.scheme == "data":
        with DataHandler().data_open(Request(url)) as inline:
            return inline.read(), inline.headers.get_content_type()
    if parts.scheme == "file" and not parts.netloc:
        path = Path(url2pathname(parts.path)).resolve()
        if path.is_relative_to(STATIC.resolve()):
            return path.read_bytes(), mimetypes.guess_type(path)[0] or "application/octet-stream"
    raise ValueError("A PDF uses only the application's own files.")


@cache
def _engine() -> Engine:
    return Engine(dirs=[str(TEMPLATES)], builtins=["stacktest.rendering.filters"])


@cache
def _weasyprint() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints a notice of its own before it fails
            import weasyprint
    except OSError as error:
        raise Refusal(_LACKS_PANGO) from error
    return weasyprint
