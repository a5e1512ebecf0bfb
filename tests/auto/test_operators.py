import numpy as np
import pytest

import splitmodel as sm
from splitmodel._methods.refutation import try_to_refute
from splitmodel._problem.baseline import baseline_schedule
from splitmodel._problem.objectives import OBJECTIVES, Objective
from splitmodel.formulations import LSTStrong
from splitmodel.improvement import (
    DropSetups,
    Improve,
    MoveAndSwap,
    Rebalance,
    ReducedMILP,
    Resequence,
)
from splitmodel.rounding import Pseudotree
from tests import oracles
from tests.auto.drawing import combinations, draw
from tests.auto.test_objectives import squared_loads
from tests.instances import spread, unrelated

pytestmark = pytest.mark.usefixtures("counted_clock")

OPERATORS = DropSetups, Improve, MoveAndSwap, Rebalance, ReducedMILP, Resequence


def poor_schedule(instance, seed):
    if instance.mode == "split":
        return sm.Assignment(instance, spread(instance, seed)).schedule()
    jobs = np.random.default_rng(seed).permutation(instance.num_jobs)
    return sm.Schedule.from_sequence(instance, instance.allowed.argmax(0)[jobs], jobs)


@pytest.mark.slow
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("operator", OPERATORS)
def test_candidates_are_feasible_and_no_worse(operator, objective):
    """Calls ``improve``, since ``apply`` would discard an infeasible candidate."""
    cases = list(enumerate(combinations(objective)))
    size = (3, 2) if operator is ReducedMILP and objective != "makespan" else (4, 3)
    gains = 0
    for seed, (mode, features) in cases[:: 5 if objective == "makespan" else 11]:
        instance = draw(seed, mode, features, objective, *size)
        start = poor_schedule(instance, seed)
        found = operator().improve(start, sm.Context().within(0.1))
        assert sm.verify(instance, found) == []
        assert operator is ReducedMILP or found.value <= start.value
        gains += found.value < start.value
    assert gains


def test_rebalance_finds_the_best_fractions_of_the_support():
    for seed in range(12):
        instance = unrelated(seed)
        start = poor_schedule(instance, seed)
        paid = np.where(instance.allowed, instance.setup, 0).sum(axis=1)
        best = oracles.top_load(instance.processing, instance.allowed, paid)
        assert Rebalance().apply(start).value <= best * (1 + 1e-7)


def test_drop_setups_leaves_out_the_piece_that_does_not_pay():
    instance = sm.Instance([[10], [10], [10]], setup=[[1], [1], [8]])
    start = sm.Assignment(instance, np.full((3, 1), 1 / 3)).schedule()
    found = DropSetups().apply(start)
    assert (found.value, found.machine.tolist()) == (pytest.approx(6), [0, 1])


def test_resequence_gathers_families_and_follows_release_dates():
    shared = sm.Instance([1, 1, 1], machines=1, families=[5, 5], family=[0, 1, 0])
    dated = sm.Instance([1, 1, 1], machines=1, release=[2, 1, 0])
    for instance, optimum in ((shared, 13), (dated, 3)):
        start = sm.Schedule.from_sequence(instance, [0, 0, 0], [0, 1, 2])
        assert start.value > Resequence().apply(start).value == optimum


def test_a_reduced_milp_with_all_pairs_is_exact(solver):
    for seed in range(4):
        instance = unrelated(seed, machines=3, jobs=3)
        context = sm.Context(sm.Solver(solver))
        found = ReducedMILP(extra=3).apply(baseline_schedule(instance), context)
        assert found.value == pytest.approx(oracles.split_makespan(instance), rel=1e-5)


def test_the_seed_decides_the_moves():
    start = poor_schedule(draw(0, "split", {"unrelated", "setups"}, jobs=8), 0)
    first, again = (MoveAndSwap().apply(start, sm.Context(seed=3)) for _ in range(2))
    assert list(first) == list(again)
    assert first.value < start.value


@pytest.mark.parametrize("operator", OPERATORS)
def test_without_time_the_schedule_comes_back(operator):
    start = poor_schedule(unrelated(1), 1)
    assert operator().apply(start, sm.Context().within(0)) is start


def test_a_chain_keeps_its_bound_and_its_guarantee():
    instance = draw(2, "split", {"unrelated", "setups"}, jobs=6, plain=True)
    paper = sm.solve(instance, LSTStrong() >> Pseudotree())
    better = sm.solve(instance, "lst-strong >> pseudotree >> rebalance >> reduced-milp")
    assert better.value < paper.value
    assert (better.lower_bound, better.guarantee) == (
        paper.lower_bound,
        paper.guarantee,
    )


def test_an_infeasible_schedule_is_refused():
    instance = sm.Instance([2, 3], machines=2)
    with pytest.raises(sm.InputError, match="needs a feasible schedule"):
        Rebalance().apply(sm.Schedule.from_sequence(instance, [0], [0]))


@pytest.mark.parametrize("others", [0, 1])
def test_a_reduced_milp_leaves_a_preempted_job_that_fits_nowhere_whole(others):
    processing = np.array([[10, np.inf], [1, np.inf], [np.inf, 1]])[:, : 1 + others]
    instance = sm.Instance(processing, setup=[[0], [5], [0]], mode="preemptive")
    pieces = [0, 1, 2], [0, 0, 1], [0.5, 0.5, 1]
    start = sm.Schedule.from_sequence(instance, *(c[: 2 + others] for c in pieces))
    assert ReducedMILP().apply(start).value == 5.5


class Unheard(Objective):
    """Of no kind that a search knows."""

    weighted, kinds = False, ()

    def value(self, instance, completion):
        return float(completion.max() ** 2)


@pytest.mark.parametrize("operator", OPERATORS)
def test_an_objective_without_a_search_is_refused(operator):
    instance = sm.Instance([2, 3], machines=2, objective=Unheard("unheard"))
    message = "needs the objective .* has unheard"
    with pytest.raises(sm.InputError, match=f"{operator.__name__}.* {message}"):
        operator().apply(baseline_schedule(instance))
    with pytest.raises(sm.InputError, match=f"auto {message}"):
        sm.solve(instance)


def test_improving_is_refused_before_the_method_runs():
    class Unreached:
        def check(self, instance, name):
            pass

        def run(self, instance, context):
            pytest.fail("The method ran.")

    instance = sm.Instance([2, 3], machines=2, objective=Unheard("unheard"))
    with pytest.raises(sm.InputError, match=r"improve=True .* needs the objective"):
        sm.solve(instance, Unreached(), improve=True)


def test_a_bound_is_refuted_for_an_objective_of_a_user():
    instance = sm.Instance([2, 3], machines=2, objective=squared_loads)
    try_to_refute("Mine", 1, instance, sm.Context())
    with pytest.raises(sm.VerificationError, match=r"has the value 12\.5"):
        try_to_refute("Mine", 20, instance, sm.Context())
