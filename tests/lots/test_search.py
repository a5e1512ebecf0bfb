"""The repair, the moves on lots, and the methods that know nothing of lots."""

from dataclasses import replace

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._heuristics.lots.annealing.annealer import anneal
from splitmodel._heuristics.lots.pieces import anneal_list
from splitmodel._problem import baseline_schedule
from splitmodel._problem.lots import repaired
from splitmodel._solvers import Deadline
from tests.crosscheck.drawing import draw_further, source
from tests.crosscheck.optima import bracket
from tests.lots.optima import makespan_by_milp
from tests.lots.test_plans import PRESSES, orders_in_units

OPERATORS = "Rebalance", "Resequence", "DropSetups", "MoveAndSwap", "ReducedMILP"


def test_the_repair_meets_any_limits_and_gives_no_job_a_new_machine():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        lot = rng.choice([0, 1, 1, 0.1, 7, 1e-9], 3)
        quantity = rng.choice([1, 3, 10, 10.5, 0.7, 1e9 + 1, 1e17], 3)
        instance = sm.Instance(
            rng.integers(0, 9, 3),
            machines=5,
            setup=1,
            quantity=quantity,
            lot=lot,
            min_lot=quantity * rng.choice([0, 0, 0.2, 1 / 3, 0.5, 1, 2], 3),
            max_machines=rng.integers(1, 7, 3),
        )
        job, machine = np.repeat(range(3), 6), rng.integers(5, size=18)
        fraction = rng.dirichlet(np.full(6, rng.choice([0.2, 1, 1e9])), 3).ravel()
        cut = sm.Schedule.from_sequence(instance, machine, job, fraction)

        found = repaired(instance, cut)
        assert sm.verify(instance, found) == [], source(instance)
        assert {piece[:2] for piece in found} <= {piece[:2] for piece in cut}


def test_moving_lots_alone_comes_close_to_the_least_makespan():
    for seed in range(3):
        instance, rng = orders_in_units(seed), np.random.default_rng(seed)
        found = anneal(baseline_schedule(instance), 4000, rng, Deadline())
        assert sm.verify(instance, found) == []
        assert found.value <= 1.05 * makespan_by_milp(instance)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("search", "objective"),
    [
        (anneal, "weighted-completion"),
        (anneal, "weighted-tardiness"),
        (anneal_list, "root-flow-time"),
        (anneal_list, "rising-rates"),
    ],
)
def test_moving_lots_alone_finds_tiny_optima(search, objective):
    for seed in range(5):
        instance = draw_further(
            seed, objective, "units", 0, mode="split", releases="none"
        )
        rng = np.random.default_rng(seed)
        found = search(baseline_schedule(instance), 800, rng, Deadline())
        assert sm.verify(instance, found) == []
        assert found.value == pytest.approx(bracket(instance)[0], 0.02)


@pytest.mark.parametrize("name", OPERATORS)
@pytest.mark.parametrize("mode", ["split", "preemptive"])
def test_an_operator_keeps_the_limits(name, mode):
    instance = PRESSES.replace(mode=mode, min_lot=2, max_machines=2)
    start = sm.Schedule.from_sequence(instance, [2, 1, 2], [0, 1, 2])
    context = sm.Context(deadline=Deadline(0.3))
    found = getattr(sm.improvement, name)().apply(start, context)
    assert sm.verify(instance, found) == []
    assert not context.notes
    moves_jobs = name in ("MoveAndSwap", "ReducedMILP")
    assert found.value < start.value if moves_jobs else found.value <= start.value


def test_a_named_method_is_repaired_and_keeps_a_factor_that_its_bound_proves():
    result = sm.solve(PRESSES, "lst-strong")
    assert result.lower_bound <= 395 <= result.value
    assert result.guarantee == pytest.approx(2.618, abs=1e-3)
    assert "does not heed lots" in result.notes[0]


def test_a_factor_that_the_repair_breaks_is_not_claimed():
    instance = sm.Instance(
        [10], machines=10, max_machines=2, objective="weighted-completion"
    )
    result = sm.solve(instance, "equal-split")
    assert (result.value, result.lower_bound) == pytest.approx((5, 1))
    assert (result.guarantee, result.status) == (None, "feasible")
    assert "guarantee is not proven" in result.notes[0]


def test_each_sample_is_repaired():
    for result in sm.sample(PRESSES, "lst >> pseudotree", 2):
        assert sm.verify(PRESSES, result.schedule) == []
        assert "does not heed lots" in result.notes[0]


def test_the_repair_does_not_hide_a_fault_of_the_method():
    @sm.operator("half-of-each-job", takes=sm.Instance, gives=sm.Schedule)
    def half(instance):
        return replace(baseline_schedule(instance), fraction=0.5)

    with pytest.raises(sm.VerificationError, match="infeasible schedule"):
        sm.solve(PRESSES, half)


@pytest.mark.slow
def test_a_limit_in_steps_makes_a_run_with_lots_repeatable():
    rng = np.random.default_rng(0)
    instance = sm.Instance(
        rng.uniform(5, 50, (4, 12)), setup=2, quantity=rng.integers(2, 9, 12)
    )
    first, second = (sm.solve(instance, step_limit=30_000) for _ in range(2))
    assert list(first.schedule) == list(second.schedule)
