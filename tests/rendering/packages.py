"""Opens a package as a curious reader would."""

import io
import zipfile

import pypdf

from tests.rendering.documents import pages


def members(package):
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def all_text(name, content):
    """A file's name and text, with zips unzipped and a PDF's pages, metadata and objects read."""
    texts = [name]
    if content.startswith(b"PK"):
        texts += [all_text(*member) for member in members(content).items()]
    elif content.startswith(b"%PDF"):
        pdf = pypdf.PdfReader(io.BytesIO(content))
        texts += pages(content)
        texts += [str(pdf.metadata), str(pdf.outline), *map(str, pdf.named_destinations)]
        texts += [all_text(title, part) for title, parts in pdf.attachments.items() for part in parts]
    else:
        texts.append(content.decode(errors="replace"))
    return "\n".join(texts)
