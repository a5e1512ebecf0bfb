"""A script that reads the values of an XLSX workbook with calamine.

It runs in a process of its own, because calamine allocates the full rectangle around
a sheet's cells, and aborts the process if it cannot. The request and the answer are
pickled. It imports nothing of the package, so that it starts at once.
"""

import io
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress

from python_calamine import CalamineSheet, CalamineWorkbook

MAX_MEMORY = 2**32


def limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # A lower limit holds, or none can be set.
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))


def filled_rows(sheet: CalamineSheet) -> Iterator[tuple[int, list[object]]]:
    """Yields each row's number, and its values from column A to the last one."""
    if sheet.start is None:
        return
    margin: list[object] = [""] * sheet.start[1]
    for number, values in enumerate(sheet.iter_rows(), start=1):
        if values.count("") < len(values):
            while values[-1] == "":
                values.pop()
            yield number, [*margin, *values]


def main() -> None:
    """Answers with the rows and merged areas of sheets, up to too many cells."""
    limit_memory()
    content, names, cells_left = pickle.load(sys.stdin.buffer)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    answer = []
    for name in names:
        sheet, rows = book.get_sheet_by_name(name), {}
        for number, values in filled_rows(sheet):
            if cells_left < 0:
                break
            rows[number] = values
            cells_left -= len(values)
        answer.append((rows, sheet.merged_cell_ranges or []))
    pickle.dump((answer, cells_left), sys.stdout.buffer)


if __name__ == "__main__":
    main()
