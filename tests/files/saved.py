"""Files as people save them, and what reading them says."""

import io
import warnings
import zipfile

import openpyxl

import splitmodel as sm

LOOMS = sm.Instance(
    [[40, 12.5, None], [1255.5, None, 7]],
    setup=[5, 3, 1.5],
    machines=["loom A", "loom B"],
    jobs=["denim", "Köper", "007"],
)
LONG = [
    ["job", "machine", "processing", "setup"],
    ["denim", "loom A", 40, 5],
    ["denim", "loom B", 1255.5, 5],
    ["Köper", "loom A", 12.5, 3],
    ["007", "loom B", 7, 1.5],
]
WIDE = [
    ["job", "loom A", "loom B", "setup"],
    ["denim", 40, 1255.5, 5],
    ["Köper", 12.5, None, 3],
    ["007", None, 7, 1.5],
]


def text(rows, delimiter=",", end="\n"):
    lines = (delimiter.join("" if c is None else str(c) for c in row) for row in rows)
    return "".join(line + end for line in lines)


def workbook(sheets, edit=None):
    """Returns the bytes of a workbook. ``edit`` may change it before it is saved."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in (
        sheets if isinstance(sheets, dict) else {"Plan": sheets}
    ).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def repacked(content, change):
    """Returns a workbook with each of its XML files changed."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return file.getvalue()


def read(folder, content, **overrides):
    """Returns the instance in a text or in bytes, and all notes as one text."""
    path = folder / "saved"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", sm.InputWarning)
        instance = sm.read(path, **overrides)
    return instance, " ".join(str(note.message) for note in notes)
