"""Where the tests' data lie, and the values known for them."""

import csv
import os
from pathlib import Path

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "docs" / "examples"
REFERENCE = ROOT / "tests" / "reference"
SHARED = Path(os.environ.get("SPLITMODEL_DATA", ROOT.parent / "shared" / "data"))


def reference_values(column):
    """Returns (path, value) for each reference instance with a value in that column."""
    with open(REFERENCE / "values.csv") as file:
        rows = list(csv.DictReader(file))
    return [(REFERENCE / r["file"], float(r[column])) for r in rows if r[column]]


def published_values(folder):
    """Returns (path, value) for each file of a public benchmark set."""
    with open(folder / "known.csv") as file:
        return [(folder / r["file"], float(r["value"])) for r in csv.DictReader(file)]
