import io
import zipfile

from stacktest.jobs.services import run_queued
from stacktest.reports.jobs import draft_of
from tests.world import signed_in


def drafted(user, document):
    signed_in(user).post(f"/documents/{document.pk}/report/")
    run_queued()
    return draft_of(document)


def url_of(build, name="package.zip", public=False):
    return build.files.get(name=name, public=public).get_absolute_url()


def fetch(user, build, name="package.zip", public=False):
    return signed_in(user).get(url_of(build, name, public)).getvalue()


def members(package):
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
