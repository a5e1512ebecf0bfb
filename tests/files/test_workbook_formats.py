"""XLSX, XLS and ODS give the same cells, and fail with the same messages."""

import datetime as dt
import io
import random
import zipfile
from pathlib import Path

import pytest
import xlwt

import splitmodel as sm
from splitmodel._files import limits
from splitmodel._files.tables.cells import Clock, cell_of
from splitmodel._files.tables.workbook import error_cell
from splitmodel._files.tables.workbook_reading import read_workbook
from tests.files.saved import LONG, LOOMS, read, repacked, workbook

SAVED = Path(__file__).with_name("libreoffice")
ENDINGS = ["xlsx", "xls", "ods"]


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Plan")
    for i, row in enumerate(rows):
        for k, value in enumerate(row):
            sheet.write(i, k, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(rows, more="", manifest="<manifest/>"):
    """``more`` is the XML of further rows."""

    def cell(value):
        if isinstance(value, str):
            return f"<table:table-cell><text:p>{value}</text:p></table:table-cell>"
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(
        f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("META-INF/manifest.xml", manifest)
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><table:table table:name="Plan">'
            f"{body}{more}</table:table></office:document-content>",
        )
    return file.getvalue()


def ods_row(cell, row=""):
    return f"<table:table-row {row}><table:table-cell {cell}/></table:table-row>"


def entry(name):
    """Returns the name of a part, as the container of an XLS workbook lists it."""
    return name.encode("utf-16-le").ljust(64, b"\0") + bytes([2 * len(name) + 2])


def with_cell(xml):
    """Returns LONG as XLSX, with other XML for the time in C5."""
    old = b'<c r="C5" t="n"><v>7</v></c>'
    return repacked(workbook(LONG), lambda part: part.replace(old, xml))


@pytest.mark.parametrize("save", [workbook, xls, ods])
def test_each_format_gives_the_instance_within_the_limits(tmp_path, monkeypatch, save):
    assert read(tmp_path, save(LONG)) == (LOOMS, "")
    monkeypatch.setattr(limits, "MAX_CELLS", 19)
    with pytest.raises(sm.InputError, match="limit of 19"):
        read(tmp_path, save(LONG))


@pytest.mark.parametrize("ending", ENDINGS)
def test_what_libreoffice_saved_is_read_as_it_is_shown(ending):
    with pytest.warns(sm.InputWarning) as notes:
        (sheet,) = read_workbook((SAVED / f"cells.{ending}").read_bytes())
    dates = map(cell_of, [dt.datetime(2026, 5, 1), dt.datetime(2026, 5, 1, 6, 30)])
    lines = "two  spaces\nline"
    assert dict(sheet.rows) == {
        2: [None, "merged", None, 7, error_cell("#DIV/0!"), None, "ab"],
        3: [None, "007", cell_of(True), Clock(1.5), Clock(26.25), *dates],
        4: [None, 1.5, 1.5, lines, Clock(2), error_cell("#N/A"), Clock(48)],
    }
    said = " ".join(str(note.message) for note in notes)
    for part in ("'Old' is hidden", "has hidden rows", "row 4, column B is merged"):
        assert part in said


def test_long_order_numbers_keep_their_digits():
    content = with_cell(b'<c r="C5"><v>12345678901234567891</v></c>')
    assert read_workbook(content)[0].rows[4].cells[2] == "12345678901234567891"


def test_repeated_rows_and_cells_count_each_time():
    one = 'office:value-type="float" office:value="1" table:number-columns-repeated="2"'
    twice = 'table:number-rows-repeated="2"'
    (sheet,) = read_workbook(ods([], ods_row("", twice) + ods_row(one, twice)))
    assert dict(sheet.rows) == {3: [1, 1], 4: [1, 1]}


VAST = 'table:number-{}-repeated="1000000000"'.format
TRUE = 'office:value-type="boolean"'
FILE_PASSWORD = b"\x2f\0\2\0"  # It takes the place of a record of the same length.


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_cell(b'<c r="C5" t="e"><v>#REF!</v></c>'), "column C .* error #REF!"),
        (with_cell(b'<c r="C5" t="e"><v>#SPILL!</v></c>'), "column C .* error #SPILL!"),
        (with_cell(b"<c><f>3+4</f></c>"), "column C .* formula without its value"),
        (with_cell(b'<c r="XFD1048576"><v>1</v></c>'), "spans too many cells"),
        (with_cell(b'<c r="C5" t="s"><v>999</v></c>'), "damaged"),
        (ods(LONG, ods_row('table:formula="of:=1"')), "formula without its value"),
        (ods(LONG, ods_row(TRUE, VAST("rows"))), "beyond the limit"),
        (ods(LONG, ods_row(f"{TRUE} {VAST('columns')}")), "beyond the limit"),
        (ods(LONG, " " * 2**25), "bytes unpacked"),
        (ods(LONG, "<"), "damaged"),
        (ods(LONG, manifest="<encryption-data/>"), "has a password"),
        (xls(LONG).replace(b"\xe1\0\2\0", FILE_PASSWORD, 1), "has a password"),
        (
            xls(LONG).replace(entry("Workbook"), entry("EncryptedPackage")),
            "has a password",
        ),
        (xls(LONG)[:1000], "damaged"),
        (xls([]), "empty"),
        (ods([]), "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubtful_workbook_is_refused_quietly(tmp_path, capfd, content, message):
    with pytest.raises(sm.InputError, match=message):
        read(tmp_path, content)
    assert capfd.readouterr() == ("", "")


@pytest.mark.filterwarnings("ignore::splitmodel.InputWarning")
@pytest.mark.parametrize("ending", ENDINGS)
def test_a_file_that_is_cut_off_is_refused(ending):
    content = (SAVED / f"cells.{ending}").read_bytes()
    for size in random.Random(0).sample(range(4, len(content) // 2), 10):
        with pytest.raises(sm.InputError, match="damaged"):
            read_workbook(content[:size])


@pytest.mark.timeout(30)
def test_a_container_whose_chain_of_sectors_is_a_circle_does_not_hang():
    content = (SAVED / "cells.xls").read_bytes()
    chain = b"".join(k.to_bytes(4, "little") for k in range(1, 9))
    circle = content.replace(chain, chain[:-4] + bytes(4))
    assert circle != content
    with pytest.raises(sm.InputError, match="damaged"):
        read_workbook(circle)
