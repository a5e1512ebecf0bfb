"""Each method against exact optima: bound ≤ optimum ≤ value ≤ factor × bound."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._bounds.splitting import completion_bound
from splitmodel._combinatorial.splitting.scheme import _search
from splitmodel._solvers.context import Context
from tests.data import REFERENCE, reference_values
from tests.splitting.optima import draw, identical, optimum, preemptive_optimum

SEEDS = range(300)  # tests/benchmarks/splitting.py runs thousands.
SLACK = 1 + 1e-9
UNIFORM = ["six-jobs.json", "nine-jobs.json", "ten-jobs.json"]
FACTORS = {
    "greedy-split": 2.7807764064,
    "uniform-spt": 2,
    "uniform-orders": 2.1,
    "split-orders": 4,
    "fixed-machines": 1.5,
}


def check(instance, best, method, factor, **parameters):
    result = sm.solve(instance, method, **parameters)
    assert result.guarantee == pytest.approx(factor)
    assert result.lower_bound <= best * SLACK
    assert best <= result.value * SLACK
    assert result.value <= factor * result.lower_bound * SLACK
    return result


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "differing"),
    [
        ("greedy-split", {}),
        ("uniform-spt", {}),
        ("uniform-orders", {"weights": True}),
        ("split-orders", {"weights": True, "setups": True}),
    ],
)
def test_the_factor_holds(method, differing):
    for seed in SEEDS:
        instance = draw(seed, **differing)
        check(instance, optimum(instance), method, FACTORS[method])


def test_two_machines_is_optimal():
    for seed in SEEDS:
        instance = draw(seed, machines=2 if seed % 20 else 1)
        check(instance, optimum(instance), "two-machines", 1)


def test_two_machines_leaves_whole_a_job_that_cannot_level_the_loads():
    result = sm.solve(identical([1, 1, 1, 1], 2, setup=5), "two-machines")
    assert (result.value, len(result.schedule)) == (36, 4)


def test_two_machines_agrees_with_the_enumeration_on_more_jobs():
    for seed in range(30):
        instance = draw(seed, machines=2, jobs=12)
        best = sm.solve(instance, "fixed-machines", epsilon=1e-9).value
        check(instance, best, "two-machines", 1)


@pytest.mark.slow
def test_fixed_machines_is_optimal_when_all_jobs_are_in_the_tail():
    for seed in SEEDS:
        instance = draw(seed)
        result = check(instance, optimum(instance), "fixed-machines", 1.5)
        assert result.status == "optimal"


def test_fixed_machines_keeps_its_factor_with_a_head():
    for seed in range(100):
        rng = np.random.default_rng(seed)
        epsilon = rng.choice([0.3, 0.6, 1, 3])
        instance = draw(seed, machines=2, jobs=rng.integers(8, 50))
        best = sm.solve(instance, "two-machines").value
        check(instance, best, "fixed-machines", 1 + epsilon, epsilon=epsilon)
    for seed in range(30):
        instance = draw(seed, machines=3, jobs=8)
        best = sm.solve(instance, "fixed-machines", epsilon=1e-9).value
        check(instance, best, "fixed-machines", 5, epsilon=4)


def test_the_guesses_lose_no_more_than_the_proof_allows():
    """The search starts from the greedy schedule, and must sometimes beat it."""
    improved = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        head, m = int(rng.integers(1, 4)), int(rng.integers(2, 4))
        p = np.sort([*rng.uniform(0, 0.01, head), *rng.uniform(2, 9, 3)])
        instance = identical(p, m, setup=1)
        schedule, complete = _search(instance, head, 0, Context())
        assert complete
        assert sm.verify(instance, schedule) == []
        loss = (p[:head] + 1).sum() + 2 * 3 * (p[head - 1] + 1)
        assert schedule.value <= optimum(instance) + loss
        improved += schedule.value < sm.solve(instance, "greedy-split").value
    assert improved


def test_equal_split_is_optimal():
    for seed in SEEDS:
        instance = draw(seed, weights=True, jobs=1 + seed % 3).replace(setup=0)
        check(instance, optimum(instance), "equal-split", 1)


def test_equal_split_is_optimal_with_release_dates():
    for seed in range(150):
        rng = np.random.default_rng(seed)
        m, (length, release) = int(rng.integers(1, 4)), rng.integers(0, 7, (2, 4))
        instance = identical(0.1 * m * length, m, release=0.1 * release, weight=10)
        check(instance, preemptive_optimum(length, release), "equal-split", 1)

        makespan = 0.1 * max(r + length[release >= r].sum() for r in release)
        check(instance.replace(objective="makespan"), makespan, "equal-split", 1)


@pytest.mark.parametrize("file", UNIFORM)
@pytest.mark.parametrize("method", FACTORS)
def test_the_instances_of_the_paper(method, file):
    best = dict(reference_values("optimum"))[REFERENCE / file]
    result = check(sm.read(REFERENCE / file), best, method, FACTORS[method])
    assert result.lower_bound >= 0.95 * best
    if method == "fixed-machines":
        assert result.value == pytest.approx(best)


def test_the_oracle_agrees_with_the_milp():
    for seed in range(5):
        instance = draw(seed, weights=True, setups=True, jobs=3)
        assert sm.solve(instance, "exact").value == pytest.approx(optimum(instance))


def test_the_bound_holds_with_equal_weights_and_job_setups():
    for seed in range(150):
        instance = draw(seed, setups=True)
        assert completion_bound(instance) <= optimum(instance) * SLACK


def test_the_bound_holds_with_weights_of_very_different_size():
    for seed in range(150):
        rng = np.random.default_rng(seed)
        scale = 10.0 ** rng.integers(-30, 30, 3)
        p, s, w = rng.uniform(0.1, 9, (3, 3)) * [scale, scale, 1 / scale]
        instance = identical(p, 3, setup=s, weight=w)
        assert completion_bound(instance) <= optimum(instance) * SLACK


def test_the_bound_counts_a_shared_setup_once():
    instance = identical([1, 1, 1], 1, families=[10], family=[0, 0, 0])
    assert 33 <= completion_bound(instance) <= 11 + 12 + 13
