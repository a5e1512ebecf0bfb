"""The format ``splitmodel-study/1``: a CSV file that grows by one line a row.

Each line starts with the format and the study's digest. A line counts once its line
break is written, so a kill at any moment costs at most the case that was being saved.
"""

import codecs
import csv
import errno
import io
import os
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, get_args

from splitmodel._problem.errors import InputError
from splitmodel._problem.spreadsheets import guarded, unguarded
from splitmodel._studies.sweeps.rows import Row, case_of

FORMAT = "splitmodel-study/1"
HEADER = ",".join(["format", "study", *Row._fields]).encode()
STATUSES = "done", "timeout", "refused", "failed", "crashed"


class Journal:
    """The rows finished so far, by case. With a file, each is on disk once added."""

    def __init__(self, digest: str) -> None:
        self.rows: dict[Row, Row] = {}
        self._digest = digest
        self._file: IO[bytes] | None = None

    def add(self, row: Row) -> None:
        line = io.StringIO()
        cells = [FORMAT, self._digest, *map(_text, row)]
        csv.writer(line, lineterminator="\n").writerow(cells)
        self._write(line.getvalue().encode())
        self.rows[case_of(row)] = row

    @contextmanager
    def kept_in(self, path: Path, cases: Collection[Row]) -> Iterator[None]:
        """Takes the rows of a file of this study, and leaves any other untouched."""
        if path.exists() and not path.is_file():
            raise InputError(f"Cannot write {path}: it is no file. Give a file name.")
        with _writing(path):
            file = path.open("a+b", buffering=0)
        with file:
            with _writing(path):
                _lock(file, path)
                file.seek(0)
                file.truncate(end := self._read(file, path, cases))
            self._file = file
            if end == 0:
                self._write(HEADER + b"\n")
            yield

    def _read(self, file: IO[bytes], path: Path, cases: Collection[Row]) -> int:
        """Returns the number of bytes in whole lines."""
        first = file.readline(2 * len(HEADER))
        if not first or (HEADER.startswith(first) and b"format,study," in first):
            return 0
        if first.removeprefix(codecs.BOM_UTF8) not in (
            HEADER + b"\n",
            HEADER + b"\r\n",
        ):
            raise InputError(
                f"{path} exists, and is no study in the format {FORMAT}. Choose "
                "another name."
            )

        *lines, torn = file.read().split(b"\n")
        lead = f"{FORMAT},{self._digest},".encode()
        for number, line in enumerate([*lines, torn], start=2):
            if line.strip(b"\r\0") and not lead.startswith(line[: len(lead)]):
                raise InputError(
                    f"{path} holds a different study (line {number}): its arguments or "
                    "your code differ. Choose another name, or delete the file."
                )
        for number, line in enumerate(lines, start=2):
            if not line.strip():
                continue
            row = _parsed(line[len(lead) :])
            if row is None or case_of(row) not in cases or case_of(row) in self.rows:
                raise InputError(
                    f"Line {number} of {path} is damaged or repeated. Delete that "
                    "line, and its case will run again."
                )
            self.rows[case_of(row)] = row
        return file.tell() - len(torn)

    def _write(self, data: bytes) -> None:
        if self._file is not None:
            with _writing(self._file.name):
                while data:
                    data = data[self._file.write(data) :]
                os.fsync(self._file.fileno())


@contextmanager
def _writing(path: object) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


def _lock(file: IO[bytes], path: Path) -> None:
    """Keeps out other processes, where the file system can."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EAGAIN):
                raise InputError(
                    f"A running study writes to {path}. Wait for it, or stop it."
                ) from None


def _text(cell: object) -> str:
    return (
        guarded(cell) if isinstance(cell, str) else "" if cell is None else repr(cell)
    )


def _parsed(line: bytes) -> Row | None:
    try:
        [cells] = csv.reader([line.decode()], strict=True)
        kinds = Row.__annotations__.values()
        row = Row(*(_cell(*pair) for pair in zip(cells, kinds, strict=True)))
    except (ValueError, KeyError, csv.Error):
        return None
    return row if row.status in STATUSES else None


def _cell(text: str, kind: Any) -> Any:
    if kind is str:
        return unguarded(text)
    if kind is bool:
        return {"true": True, "false": False}[text.lower()]
    number: Callable[[str], float] = get_args(kind)[0]
    return number(text) if text else None
