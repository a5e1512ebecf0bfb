"""Encodings, delimiters and the spelling of numbers."""

import json

import pytest

import splitmodel as sm
from splitmodel._files.instance_json import instance_document
from tests.files.saved import LONG, LOOMS, WIDE, read, text

JSON = json.dumps(instance_document(LOOMS), ensure_ascii=False, indent=1)


@pytest.mark.parametrize("content", [text(LONG), text(WIDE, "\t"), JSON])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends_make_no_difference(tmp_path, content, end, encoding):
    instance, notes = read(tmp_path, content.replace("\n", end).encode(encoding))
    assert instance == LOOMS
    assert ("'Köper'" in notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("encoding", "jobs"),
    [
        ("cp1251", ["Джинсовая ткань", "Саржа плотная", "Поплин белый"]),
        ("cp932", ["デニムの生地", "あや織りの布", "白いポプリン"]),
        ("cp1252", ["Größe", "Maße", "crêpe"]),
    ],
)
def test_other_code_pages_are_named_in_a_note(tmp_path, encoding, jobs):
    content = text([["job", "A", "B"], *([job, 1, 2] for job in jobs)])
    instance, notes = read(tmp_path, content.encode(encoding))
    assert list(instance.jobs) == jobs
    assert f"read as {encoding}" in notes


@pytest.mark.parametrize(
    "content",
    [
        text(LONG, ";").replace(".", ","),
        text(WIDE, "\t").replace(".", ","),
        text(WIDE, ";").replace(".", ",").replace("1255", "1.255"),
        text(WIDE, ";").replace(".", ",").replace("1255", "1\u202f255"),
        text(WIDE).replace("1255.5", '"1,255.5"'),
        text(WIDE).replace("12.5", '"12,5"').replace("40", "４０"),
        text(LONG, "|"),
        text(LONG, ", ").rstrip(),
        "sep=;\n" + text(LONG, ";"),
        f"```csv\n{text(LONG)}```\n",
        f"```json\n{JSON}\n```",
        text([[f'"{cell}"' for cell in row] for row in LONG], ", "),
    ],
)
def test_delimiters_and_decimal_marks_make_no_difference(tmp_path, content):
    assert read(tmp_path, content) == (LOOMS, "")


@pytest.mark.parametrize(
    ("content", "times", "noted"),
    [
        ("job,time\na,1.234\nb,2\n", [1.234, 2], False),
        ("job;time\na;1,234\nb;2,5\n", [1.234, 2.5], False),
        ("job;time\na;0,125\nb;2\n", [0.125, 2], False),
        ("job;time\na;1.234\nb;2,5\n", [1234, 2.5], True),
        ('job,time\na,"1,234"\nb,2.5\n', [1234, 2.5], True),
        ("job\ttime\na\t1.234\nb\t2\n", [1.234, 2], True),
    ],
)
def test_other_numbers_tell_decimals_from_thousands(tmp_path, content, times, noted):
    instance, notes = read(tmp_path, content, machines=1)
    assert instance.processing[0].tolist() == times
    assert ("was read as" in notes) == noted


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("job;time\na;1,234\n", r"Row 2, column B \(time\) .* 1.234 or 1234"),
        ("job;time\n1,5;1.234\n", "1.234 or 1234"),
        ("job;time\na;1,234\nb;1,5\nc;2.5\n", "1.234 or 1234"),
        ("job;time\na;1,23,4\n", "no number"),
        ("job,time\na,12,5\n", "Row 2 has 3 cells"),
        ("job,time,\na,12,5,\nb,3,\n", "Row 2 has 4 cells"),
        ("job,A,B\na,1,2\nb,1", "Row 3 ends after 2 of 3 cells"),
        ('job,A,B\n"a,1,2\nb,1,2\n', "Row 2 is damaged"),
        (text(LONG).encode("utf-16")[:-1], "cut off"),
        ("job,A\nKöper,1\n".encode() + b"cr\xeape,2\n", "Line 3 .* another encoding"),
        ("job,A\nСаржа,1\n".encode("cp1251"), "code page cannot be told"),
        (b"\x89PNG\r\n\x1a\n\0\0", "no text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged, or no XLSX, XLS"),
        ("Dear all\nsee attached\n", "not recognised"),
        (JSON[:-3], "cut off"),
        ('{"jobs": [],}', "comma follows the last item"),
        ("// plan\n{}", "no comments"),
    ],
)
def test_a_doubtful_text_is_refused(tmp_path, content, message):
    with pytest.raises(sm.InputError, match=message):
        read(tmp_path, content)
