"""Tables typed in one line, and what they are read as."""

import warnings

import numpy as np
import pytest

import splitmodel as sm
from tests.files.saved import workbook


def saved(folder, content):
    """Saves 'a,b / 1,2' as text, or sheets by name as a workbook with real numbers."""
    path = folder / "table"
    if isinstance(content, dict):
        content = workbook({name: _rows(rows) for name, rows in content.items()})
    elif isinstance(content, str):
        content = (content.replace(" / ", "\n") + "\n").encode()
    path.write_bytes(content)
    return path


def _rows(rows):
    if not isinstance(rows, str):
        return rows
    return [list(map(_cell, row.split(","))) for row in rows.split(" / ")]


def _cell(text):
    is_number = text.replace(".", "", 1).isdecimal() and not text.startswith("00")
    return float(text) if is_number else text or None


@pytest.fixture
def read(tmp_path):
    """Reads a table. The notes stay in the instance's origin."""

    def run(content, **options):
        with warnings.catch_warnings(action="ignore", category=sm.InputWarning):
            return sm.read(saved(tmp_path, content), **options)

    return run


def notes(instance):
    return " ".join(instance._origin.notes)


def times(instance, table="processing"):
    """Returns text such as 'a: 4 5, b: - 3', with each job's times on the machines."""
    columns = zip(instance.jobs, getattr(instance, table).T, strict=True)
    return ", ".join(
        f"{job}: " + " ".join(f"{t:.6g}" if np.isfinite(t) else "-" for t in column)
        for job, column in columns
    )
