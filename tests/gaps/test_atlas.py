"""Each row of the atlas is proved by its certificate, and agrees with the solvers."""

import re
from fractions import Fraction

import pytest

import splitmodel as sm
from tests.data import ROOT

ATLAS = ROOT / "docs" / "atlas"
ROW = r"^\| `([a-z-]+)` \| (\w+) \| (\d+) × (\d+) \| ([\d/]+) \| ([\d.]+) \|"
ROWS = re.findall(ROW, ATLAS.with_suffix(".md").read_text("utf-8"), re.MULTILINE)


def test_each_makespan_relaxation_has_a_row():
    names = {"lst", "lst-strong", "clp", "machine-clp", "lawler-labetoulle"}
    assert sorted(row[0] for row in ROWS) == sorted(names)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_a_row_says_what_its_certificate_proves(row):
    name, mode, machines, jobs, gap, decimal = row
    instance = sm.read(ATLAS / f"{name}.json")
    proof = sm.read_certificate(ATLAS / f"{name}.certificate.json")
    assert proof.check(instance) == []
    assert (proof.formulation, proof.mode, proof.gap) == (name, mode, Fraction(gap))
    assert instance.allowed.shape == (int(machines), int(jobs))
    assert 0 <= proof.gap - Fraction(decimal) < 1e-4
    assert sm.gap(instance, name).gap == pytest.approx(float(proof.gap), rel=1e-5)
