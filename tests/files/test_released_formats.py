"""Files of each released format version open whole. They are never rewritten."""

import shutil
from pathlib import Path

import pytest

import splitmodel as sm

SAVED = Path(__file__).parent / "version-1"
INSTANCE = sm.Instance(
    [[40, 12.5, 9], [55, None, 7]],
    setup=[5, 0, 0],
    release=[0, 0, 2],
    machines=["loom A", "loom B"],
    jobs=["denim", "Köper", "007"],
    families={"red": 4},
    family=[None, "red", "red"],
    orders=[sm.Order(["denim", "007"], 2, "spring")],
    objective="weighted-completion",
)
PIECES = [
    ("loom A", "denim", 0.75, 0, 5, 35, 1),
    ("loom A", "Köper", 1, 35, 4, 51.5, 1),
    ("loom B", "007", 1, 2, 4, 13, 1),
    ("loom B", "denim", 0.25, 13, 5, 31.75, 1),
]


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_an_instance(ending):
    assert sm.read(SAVED / f"instance.{ending}") == INSTANCE


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_a_schedule(ending):
    assert list(sm.read_schedule(SAVED / f"schedule.{ending}", INSTANCE)) == PIECES


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_a_result(ending):
    result = sm.read_result(SAVED / f"result.{ending}", INSTANCE)
    assert list(result.schedule) == PIECES
    assert (result.method, result.lower_bound, result.guarantee) == ("auto", 60, None)


def test_a_certificate():
    instance = sm.Instance([[0, 0], [2, None], [None, 2]], setup=[[1], [0], [0]])
    certificate = sm.read_certificate(SAVED / "certificate.json")
    assert (certificate.gap, certificate.check(instance)) == (2, [])


def test_a_study(tmp_path):
    path = shutil.copy(SAVED / "study.csv", tmp_path / "study.csv")
    steps = {"formulations": ["lst"], "methods": ["lst"]}
    rows = sm.study(["uniform"], [(2, 3)], **steps, output=path).rows
    assert sorted(row.seconds for row in rows) == [0.0324, 0.0636, 0.0864]
