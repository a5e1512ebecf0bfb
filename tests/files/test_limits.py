"""Small files that stand for huge data are refused, or read in little memory."""

import io
import json
import tracemalloc
import zipfile

import pytest

import splitmodel as sm
from splitmodel._files import limits
from tests.files.saved import LONG, LOOMS, read, repacked, text, workbook

N = 8000


@pytest.fixture(autouse=True)
def little_memory():
    tracemalloc.start()
    yield
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6


def changed(old, new):
    content = repacked(workbook(LONG), lambda xml: xml.replace(old, new))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert new in archive.read("xl/worksheets/sheet1.xml")
    return content


def test_few_rows_cannot_stand_for_very_many_pairs(tmp_path):
    rows = [["job", "machine", "time"], *([f"j{k}", f"m{k}", 1] for k in range(N))]
    jobs = [{"processing": 1}] * N
    for content in (
        text(rows),
        json.dumps({"jobs": [*jobs, {"processing": [1] * N}]}),
        json.dumps({"jobs": jobs, "families": {"red": [1] * N}}),
        f"{N} 1\n{'1 ' * N}\n",
    ):
        with pytest.raises(sm.InputError, match=r"64,0.* pairs .* beyond the limit"):
            read(tmp_path, content)


def test_the_size_that_a_sheet_claims_is_ignored(tmp_path):
    for claim in (b"A1:XFD1048576", b"A1:B2"):
        assert read(tmp_path, changed(b"A1:D5", claim))[0] == LOOMS


def test_a_vast_merged_area_costs_nothing(tmp_path):
    area = b'</sheetData><mergeCells><mergeCell ref="F1:XFD1048576"/></mergeCells>'
    assert read(tmp_path, changed(b"</sheetData>", area))[0] == LOOMS


def test_an_archive_is_measured_before_it_is_unpacked(tmp_path):
    content = bytearray(workbook(LONG))
    size = content.index(b"PK\1\2") + 24
    content[size : size + 4] = (2**25).to_bytes(4, "little")
    with pytest.raises(sm.InputError, match="bytes unpacked"):
        read(tmp_path, bytes(content))


@pytest.mark.parametrize("save", [text, workbook])
@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_CELLS"])
def test_bytes_and_cells_are_limited(tmp_path, monkeypatch, save, limit):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(sm.InputError, match="limit of"):
        read(tmp_path, save(LONG))


def test_staggered_copies_are_refused_before_they_are_verified(tmp_path):
    rows = [[f"M{k + 1}", "J1", 0, 0, 0, 0, N] for k in range(N)]
    header = ["machine", "job", "fraction", "start", "setup", "end", "copies"]
    (path := tmp_path / "plan.csv").write_text(text([header, *rows]))
    with pytest.raises(sm.InputError, match=r"copies .* beyond the limit"):
        sm.read_schedule(path, sm.Instance([1], machines=10**9))
