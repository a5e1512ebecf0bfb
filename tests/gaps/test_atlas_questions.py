"""The atlas's rows on the papers' open questions are proved by their certificates."""

import re
import runpy
from fractions import Fraction

import pytest

import splitmodel as sm
from tests.data import ROOT

ATLAS = ROOT / "docs" / "atlas"
ROW = r"^\| (\w+) `(.+)` \| (\d+) × (\d+) \| ([\d/]+) \| ([\d.]+) \|.*atlas/(.+)\.cert"
ROWS = re.findall(ROW, ATLAS.with_suffix(".md").read_text("utf-8"), re.MULTILINE)


def test_each_certificate_is_linked():
    text = ATLAS.with_suffix(".md").read_text("utf-8")
    assert len(ROWS) == 8
    assert all(f"(atlas/{path.name})" in text for path in ATLAS.glob("*.json"))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[1])
def test_a_row_says_what_its_certificate_proves(row):
    kind, name, machines, jobs, gap, decimal, stem = row
    instance = sm.read(ATLAS / f"{stem}.json")
    proof = sm.read_certificate(ATLAS / f"{stem}.certificate.json")
    subject = {kind.lower(): name}
    assert proof.check(instance, **subject) == []
    assert proof.gap == Fraction(gap)
    assert instance.allowed.shape == (int(machines), int(jobs))
    assert 0 <= proof.gap - Fraction(decimal) < 1e-4
    assert sm.gap(instance, **subject).gap == pytest.approx(float(proof.gap), rel=1e-4)


def test_the_circulant_class_holds_the_classic_instance():
    circulant = runpy.run_path(str(ATLAS / "circulant.py"))["circulant"]
    times = dict.fromkeys(["p_a", "s_a", "p_b", "s_b", "p_home", "p_shared"], 0)
    instance = circulant(5, offsets_a=1, offsets_b=1, s_home=4, s_shared=5, **times)
    assert sm.gap(instance, "clp").gap == pytest.approx(2 - 1 / 5)
