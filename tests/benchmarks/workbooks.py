"""Reading a workbook of a million rows, in CPU seconds with those of subprocesses.

python -m tests.benchmarks.workbooks
"""

import io
import os
import tempfile
import zipfile
from pathlib import Path

import splitmodel as sm
from splitmodel._files.tables.workbook_reading import read_workbook
from tests.files.saved import workbook

JOBS, MACHINES = 20_000, 50
HEADER = ["job", "machine", "processing", "setup"]


def sheet_rows():
    text = '<c r="{}{}" t="inlineStr"><is><t>{}</t></is></c>'.format
    value = '<c r="{}{}"><v>{}</v></c>'.format
    for pair in range(JOBS * MACHINES):
        (job, machine), row = divmod(pair, MACHINES), pair + 2
        yield (
            f'<row r="{row}">{text("A", row, f"J{job}")}{text("B", row, f"M{machine}")}'
            f"{value('C', row, 1 + pair % 997)}{value('D', row, pair % 13)}</row>"
        )


def save(path):
    """Writes the rows as XML, since openpyxl would take minutes."""
    end = b"</sheetData>"
    with (
        zipfile.ZipFile(io.BytesIO(workbook([HEADER]))) as empty,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as full,
    ):
        for name in empty.namelist():
            if end in (xml := empty.read(name)):
                xml = xml.replace(end, "".join(sheet_rows()).encode() + end)
            full.writestr(name, xml)


def timed(function, argument):
    began = sum(os.times()[:4])
    return function(argument), sum(os.times()[:4]) - began


def main():
    with tempfile.TemporaryDirectory() as folder:
        save(path := Path(folder, "pairs.xlsx"))
        cells = timed(read_workbook, path.read_bytes())[1]
        instance, whole = timed(sm.read, path)
    assert instance.processing.shape == (MACHINES, JOBS)
    print("| rows | to cells, s | to an instance, s |\n|---|---|---|")
    print(f"| {JOBS * MACHINES:,} | {cells:.1f} | {whole:.1f} |")


if __name__ == "__main__":
    main()
