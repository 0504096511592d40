"""Has LibreOffice work out workbooks from their formulas alone."""

import csv
import io
import re
import subprocess
import zipfile

from python_calamine import CalamineWorkbook

# Every sheet as it is shown, in UTF-8. It takes half the time of saving .xlsx.
_AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,false,true,false,false,-1"
_ALL_DIGITS = b'<numFmts count="1"><numFmt numFmtId="164" formatCode="0.00000000000000E+00"/></numFmts>'
_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])|Err:\d+")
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


def _showing_all_digits(name, xml):
    if name != "xl/styles.xml":
        return xml
    xml = re.sub(rb"(<numFmts.*</numFmts>)?<fonts", _ALL_DIGITS + b"<fonts", xml, count=1)
    return re.sub(rb'numFmtId="\d+"', b'numFmtId="164"', xml)


def convert(paths, folder, kind="xlsx"):
    """Loads each file and saves it under `folder`/out, all in one process with a profile of its own."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)


def recalculate(workbooks, folder):
    """Their `values`, by their keys. Cached values are taken out first, so that none can be trusted."""
    paths = {key: folder / f"{count}.xlsx" for count, key in enumerate(workbooks)}
    for key, path in paths.items():
        path.write_bytes(rewritten(without_cached_values(workbooks[key]), _showing_all_digits))
    convert(paths.values(), folder, _AS_CSV)
    return {
        key: {sheet.stem.partition("-")[2]: _rows(sheet) for sheet in folder.glob(f"out/{path.stem}-*.csv")}
        for key, path in paths.items()
    }


def _rows(path):
    with path.open(encoding="utf-8", newline="") as lines:
        return [list(map(_value, row)) for row in csv.reader(lines)]


def _value(text):
    try:
        return float(text)
    except ValueError:
        return text


def errors(sheets):
    """The cells that hold such as #DIV/0!."""
    return [cell for rows in sheets.values() for row in rows for cell in row if _ERROR.fullmatch(str(cell))]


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
