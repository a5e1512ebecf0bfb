"""The three methods from outside: feasible, within their factor, with a true bound."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import splitmodel as sm
from tests.batching.drawing import crowded, from_families, planted, tiny, vast
from tests.batching.optima import optimum
from tests.data import ROOT, published_values, reference_values

FACTORS = {"batch-wrap": 2, "batch-bisect": 1.51, "batch-jump": 1.5}
MODES = "split", "preemptive", "nonpreemptive"

each_mode = pytest.mark.parametrize("mode", MODES)
each_method = pytest.mark.parametrize("method", FACTORS)


def solved(instance, method, best=None):
    """Solves, which verifies, and checks the factor and, exactly, the bound."""
    result = sm.solve(instance, method)
    assert result.guarantee == FACTORS[method]
    assert result.value <= result.guarantee * result.lower_bound * (1 + 1e-15)
    assert best is None or Fraction(result.lower_bound) <= best
    return result


@pytest.mark.slow
@each_mode
def test_the_bound_is_below_the_optimum_and_the_value_within_the_factor(mode):
    """In preemptive mode the optimum compared with is the nonpreemptive one."""
    for seed in range(1000):
        instance = tiny(seed, mode)
        best = optimum(instance)
        for method in FACTORS:
            value = solved(instance, method, best).value
            assert mode == "preemptive" or value >= best * (1 - 1e-15)


@pytest.mark.slow
@each_mode
@pytest.mark.parametrize("draw", [crowded, vast])
def test_larger_instances_keep_the_factor(draw, mode):
    for seed in range(50):
        for method in FACTORS:
            solved(draw(seed, mode), method)


def test_a_preemptive_bound_is_below_a_planted_schedule():
    for seed in range(200):
        schedule = planted(seed)
        solved(schedule.instance, "batch-jump", schedule.value)


@pytest.mark.parametrize("mode", ["split", "nonpreemptive"])
def test_exact_meets_the_enumeration(mode):
    for seed in range(60):
        instance = tiny(seed, mode)
        result, best = sm.solve(instance, "exact"), float(optimum(instance))
        assert result.value == pytest.approx(best, rel=1e-9, abs=0)
        assert result.lower_bound <= best * (1 + 1e-12)
        assert result.status == "optimal" or best > 1e12  # One unit is lost in these.


@pytest.mark.parametrize(
    ("path", "best"),
    [case for case in reference_values("optimum") if "families" in case[0].name],
)
def test_reference_instances(path, best):
    instance = sm.read(path)
    assert sm.solve(instance, "exact").value == pytest.approx(best, rel=1e-6)
    for method in FACTORS:
        solved(instance, method, best * (1 + 1e-6))


def test_public_files_without_setups(shared):
    for path, best in published_values(shared / "pcmax-akram"):
        result = solved(sm.read(path), "batch-jump", best)
        assert best <= result.value <= 1.5 * result.lower_bound


@each_method
@each_mode
@pytest.mark.parametrize(
    "families",
    [
        [(0, [0, 0])],
        [(5, [0, 0]), (0, [0])],
        [(0, [0]), (0, [3, 0, 4]), (6, [0])],
        [(1e100, [1e100, 3e99]), (1e-100, [1e-90, 7])],
        [(5e-300, [5e-300, 0]), (0, [1e-299])],
        [(2**53, [2**53 + 2, 1]), (1, [2**57, 3])],
    ],
)
def test_zeros_and_extreme_times(families, mode, method):
    for machines in (1, 2, 3):
        instance = from_families(families, machines, mode)
        result = sm.solve(instance, method)
        assert Fraction(result.lower_bound) <= optimum(instance)
        assert result.value <= FACTORS[method] * result.lower_bound * (1 + 1e-15)


@each_method
@each_mode
@pytest.mark.parametrize("machines", [10**9, 10**12])
def test_very_many_machines_give_a_small_schedule(machines, mode, method):
    families = [(3, [4e12, 0.1, 7e11]), (0, [9e11, 0]), (2500, [8e11, 5]), (40, [0])]
    result = solved(from_families(families, machines, mode), method)
    assert len(result.schedule) <= 30
    if mode == "split":
        assert result.schedule.copies.sum() > 10**8
    else:
        assert result.status == "optimal"


@pytest.mark.parametrize("mode", ["split", "preemptive"])
def test_without_setups_or_long_jobs_the_load_is_level(mode):
    instance = sm.Instance([5, 3, 4, 4, 2, 2], machines=3, mode=mode)
    assert sm.solve(instance, "batch-jump").value == 20 / 3


@each_mode
def test_the_unit_of_time_does_not_matter(mode):
    for seed in range(30):
        families = np.random.default_rng(seed).integers(1, 30, (6, 3)).tolist()
        families = [(setup, works) for setup, *works in families]
        ratios = [
            sm.solve(from_families(families, 5, mode, unit), "batch-jump").ratio
            for unit in (1, 7, 2.0**-80, 2.0**200)
        ]
        assert ratios == pytest.approx([ratios[0]] * 4, rel=1e-15)


@each_mode
@pytest.mark.parametrize("epsilon", [5, 0.3, 1e-9])
def test_epsilon_sets_the_factor(epsilon, mode):
    for seed in range(15):
        result = sm.solve(crowded(seed, mode), "batch-bisect", epsilon=epsilon)
        assert result.guarantee == 1.5 + epsilon
        assert result.ratio <= result.guarantee


@pytest.mark.parametrize("epsilon", [0, -1, float("nan"), float("inf"), "small"])
def test_a_bad_epsilon_is_refused(epsilon):
    with pytest.raises(sm.InputError, match="epsilon"):
        sm.solve(tiny(0, "split"), "batch-bisect", epsilon=epsilon)


@each_method
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"processing": [[1, 2], [2, 2]]}, "machines that differ"),
        ({"release": [0, 1]}, "release dates"),
        ({"objective": "weighted-completion"}, "objective makespan"),
    ],
)
def test_other_problems_are_refused(changes, cause, method):
    with pytest.raises(sm.InputError, match=cause):
        sm.solve(sm.Instance([1, 2], machines=2).replace(**changes), method)


def test_neither_pyomo_models_nor_a_compiler_are_loaded():
    program = (
        "import sys, splitmodel as sm;"
        "sm.solve(sm.Instance([1, 2, 3], machines=2), 'batch-jump');"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT)
    assert {b"pyomo.core", b"numba"}.isdisjoint(loaded.split())
