"""Has LibreOffice work out workbooks from their formulas alone."""

import io
import re
import subprocess
import zipfile

from python_calamine import CalamineWorkbook

_CACHED_VALUE = re.compile(rb"</f><v>[^<]*</v>")


def rewritten(workbook, change):
    """The workbook with `change(name, xml)` applied to each of its parts."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return stream.getvalue()


def without_cached_values(workbook):
    return rewritten(workbook, lambda name, xml: _CACHED_VALUE.sub(b"</f>", xml))


def convert(paths, folder):
    """Loads each file and saves it under `folder`/out, all in one process with a profile of its own."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)


def recalculate(workbooks, folder):
    """By the keys of `workbooks`. Cached values are taken out first, so that none can be trusted."""
    paths = {key: folder / f"{count}.xlsx" for count, key in enumerate(workbooks)}
    for key, path in paths.items():
        path.write_bytes(without_cached_values(workbooks[key]))
    convert(paths.values(), folder)
    return {key: (folder / "out" / path.name).read_bytes() for key, path in paths.items()}


def values(workbook):
    """The rows of each sheet, by its name."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook))
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def _sheets_xml(workbook):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return b"".join(
            archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/s")
        )


def count_in_sheets(workbook, markup):
    return _sheets_xml(workbook).count(markup)


def formulas(workbook):
    return re.findall(r"<f>(.*?)</f>", _sheets_xml(workbook).decode())
