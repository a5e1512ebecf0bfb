"""Certificates prove what independent code computes."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import splitmodel as sm
from tests import instances, oracles
from tests.data import EXAMPLES, ROOT

LOOMS = EXAMPLES / "looms.json"
TWINS = sm.Instance([[0, 0], [2, None], [None, 2]], setup=[[1, 1], [0, 0], [0, 0]])


def plain(instance, guess):
    """[LST] with the default scope, and setups only where jobs pay their own."""
    size = instance.processing + instance.setup * (instance.family < 0)
    model = sm.assignment_model(instance, allowed=instance.setup <= guess)

    @model.Constraint(model.machines)
    def load(m, i):
        return sm.machine_load(m, size, i) <= m.makespan

    return model


ANYTHING = sm.formulation("plain-for-anything", scope=sm.Scope())(plain)


def test_a_gap_of_two_is_proved_exactly_on_each_solver(solver):
    proof = sm.certify(TWINS, "lst-strong", solver=solver)
    assert (proof.gap, proof.guess, proof.optimum) == (2, 1, 2)
    assert set(proof.point.values()) == {1, Fraction(1, 2)}


@pytest.mark.parametrize("seed", range(12))
def test_both_ends_match_the_oracles(seed):
    instance = instances.unrelated(seed + 100, machines=3, jobs=3)
    optimum, strong = oracles.split_makespan(instance), seed % 2 == 0
    proof = sm.certify(instance, "lst-strong" if strong else "lst")
    assert float(proof.optimum) == pytest.approx(optimum, rel=1e-7)
    value = oracles.lst_value(instance, strong)
    assert float(proof.guess) == pytest.approx(value, rel=2e-6)


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["split", "nonpreemptive"])
@pytest.mark.parametrize("formulation", ["clp", "machine-clp"])
@pytest.mark.parametrize("seed", [1, 4])
def test_configurations_meet_the_bound_of_column_generation(seed, formulation, mode):
    instance = instances.unrelated(seed, machines=3, jobs=4, mode=mode)
    value = sm.bound(instance, formulation).lower_bound
    guess = sm.certify(instance, formulation).guess
    assert value * (1 - 1e-9) <= guess <= value * (1 + 2e-6)


@pytest.mark.parametrize("mode", ["split", "nonpreemptive"])
@pytest.mark.parametrize("feature", ["release", "families"])
@pytest.mark.parametrize("seed", range(3))
def test_the_proof_reaches_the_optimum_with_releases_or_families(seed, feature, mode):
    rng = np.random.default_rng(seed)
    p, s, r = rng.integers(0, 12, (3, 2, 4))
    extra = {"release": r, "setup": s}
    if feature == "families":
        extra = {"families": s[:, :2], "family": [0, 0, 1, 1]}
    instance = sm.Instance(p, mode=mode, **extra)
    optimum = (
        sm.solve(instance, "exact").value
        if mode == "split"
        else oracles.nonpreemptive_makespan(instance)
    )
    assert float(sm.certify(instance, ANYTHING).optimum) == pytest.approx(optimum)


def test_preemption_lies_between_the_other_modes():
    optima = [
        sm.certify(sm.Instance([5, 4, 1], machines=3, mode=mode), "lst").optimum
        for mode in ("split", "preemptive")
    ]
    assert optima == [Fraction(10, 3), 5]
    whole = sm.Instance([1, 1, 1], machines=2, mode="nonpreemptive")
    assert sm.certify(whole, "lawler-labetoulle").gap == Fraction(4, 3)


def test_decimals_mean_what_they_say():
    """In floats, 0.1 + 0.2 exceeds 0.3."""
    proof = sm.certify(sm.Instance([[0.1]], setup=0.2, mode="nonpreemptive"), "lst")
    assert proof.guess == proof.optimum == Fraction(3, 10)


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_the_unit_of_time_does_not_matter(unit):
    scaled = sm.Instance(TWINS.processing * unit, setup=TWINS.setup * unit)
    assert sm.certify(scaled, "lst-strong").gap == 2


def test_a_proof_cut_short_proves_less(monkeypatch):
    instance = sm.read(LOOMS)
    full = sm.certify(instance, "lst")
    monkeypatch.setattr("splitmodel._gaps.certificates.prover.MAX_STEPS", 1)
    short = sm.certify(instance, "lst")
    assert short.check(instance) == []
    assert short.gap < full.gap


@pytest.mark.parametrize("formulation", ["lst-strong", "clp"])
def test_gap_writes_what_check_and_python_read(cli, tmp_path, formulation):
    path = tmp_path / "proof.json"
    arguments = "--formulation", formulation, "--certificate", path, "--json"
    found = cli("gap", LOOMS, *arguments).json
    assert found["certified_gap"] == pytest.approx(found["gap"], rel=1e-6)
    assert cli("check", LOOMS, path, "--json").json == {"valid": True, "violations": []}
    assert sm.read_certificate(path) == sm.certify(sm.read(LOOMS), formulation)
    assert "before 41" in cli("check", LOOMS, path).out


def test_the_check_needs_no_solver(tmp_path):
    sm.write(sm.certify(sm.read(LOOMS), "lst-strong"), tmp_path / "proof.json")
    program = (
        "import highspy, splitmodel as sm; highspy.Highs = None; "
        f"proof = sm.read_certificate({str(tmp_path / 'proof.json')!r}); "
        f"print(proof.check(sm.read({str(LOOMS)!r})))"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT)
    assert printed.strip() == b"[]"


@pytest.mark.parametrize(
    ("instance", "formulation", "message"),
    [
        (sm.Instance([[0]]), "lst", "optimum is 0"),
        (sm.Instance([1], machines=20_000), "lst", "up to 10,000"),
        (TWINS.replace(objective="weighted-completion"), "lst", "makespan"),
        (TWINS, "lawler-labetoulle", "needs the mode"),
    ],
)
def test_what_has_no_certificate_is_refused(instance, formulation, message):
    with pytest.raises(sm.InputError, match=message):
        sm.certify(instance, formulation)
