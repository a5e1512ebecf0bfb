"""The reduction to orders, its list scheduling, and the search for a sequence."""

import math

import numpy as np
import pytest

from splitmodel._combinatorial.splitting import sequencing
from splitmodel._combinatorial.splitting.reduction import list_schedule, to_orders
from splitmodel._problem.smith import smith_order
from splitmodel._solvers.deadline import Deadline
from tests.splitting.optima import identical, rounds_cost, rounds_optimum


def test_the_parts_are_those_of_the_paper():
    orders = to_orders(identical([7, 1.1, 0, 6, 0], 3, setup=[2, 0.1, 4, 0, 0]))
    assert orders.parts == [4, 11, 1, 3, 1]
    assert [size / orders.ticks for size in orders.size] == [4, 0.2, 8, 2, 0]


def test_lemma_5_equals_dealing_the_parts_one_by_one():
    """The orders end at the same times, and no job ends after its order (Lemma 1)."""
    for seed in range(500):
        rng = np.random.default_rng(seed)
        m, n = int(rng.integers(1, 9)), 7
        p, s = rng.integers(0, 40, n), rng.integers(0, 6, n)
        instance = identical(p, m, setup=s)
        orders = to_orders(instance)
        schedule = list_schedule(instance, orders, range(n)).expanded()

        expected, found = np.zeros(m, int), np.zeros(m, int)
        for job, (parts, size) in enumerate(zip(*orders[:2], strict=True)):
            for _ in range(parts):
                expected[last := expected.argmin()] += size
            mine = schedule.job == job
            shares = np.rint(schedule.fraction[mine] * parts).astype(int)
            found[schedule.machine[mine]] += shares * size
            assert sorted(found) == sorted(expected)
            assert schedule.completion[job] <= expected[last] / orders.ticks + 1e-9


def rounds_instance(seed, jobs):
    rng = np.random.default_rng(seed)
    m = int(rng.choice([1, 2, 5, 12, 40]))
    sizes = rng.integers(1, rng.choice([4, 12, 60]), jobs)
    weights = rng.integers(0, 9, jobs) + rng.choice([0, 1.0]) * sizes
    order = smith_order(sizes, weights)
    return sizes[order].tolist(), weights[order].tolist(), m


@pytest.mark.parametrize("gap", [0, 0.02, 0.2])
def test_the_sequence_is_within_its_proven_gap(gap):
    for seed in range(700):
        problem = rounds_instance(seed, 1 + seed % 8)
        found = sequencing.sequence_rounds(*problem, gap, 10**6, Deadline())
        assert sorted(found.sequence) == list(range(len(problem[0])))
        assert found.cost == pytest.approx(rounds_cost(*problem, found.sequence))
        assert found.bound <= rounds_optimum(*problem) + 1e-9
        assert found.cost <= (1 + gap) * found.bound + 1e-9


@pytest.mark.parametrize(("nodes", "seconds"), [(3, math.inf), (10**6, 0)])
def test_a_search_cut_short_keeps_a_valid_bound(nodes, seconds):
    open_gaps = 0
    for seed in range(100):
        problem = rounds_instance(seed, 7)
        found = sequencing.sequence_rounds(*problem, 0, nodes, Deadline(seconds))
        best = rounds_optimum(*problem)
        assert found.bound - 1e-9 <= best <= found.cost + 1e-9
        open_gaps += best < found.cost
    assert open_gaps
