"""An initial schedule, a limit in steps, and tardiness among equal makespans."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._heuristics.completion.lists.annealing import WALK
from splitmodel._heuristics.completion.whole_jobs import EXCHANGE, REORDER
from splitmodel._heuristics.makespan.annealing.kernel import KERNEL
from splitmodel._solvers import deadline
from tests.auto.test_objectives import dated, squared_loads
from tests.improvement.completion_drawing import MODES

NAMED = {"jobs": list("abcde"), "machines": ["x", "y"], "mode": "nonpreemptive"}
FIVE = sm.Instance([3, 3, 2, 2, 2], **NAMED)
BEST = sm.Schedule.from_sequence(FIVE, [0, 0, 1, 1, 1], range(5))


def test_auto_returns_nothing_worse_even_without_time():
    assert sm.solve(FIVE, time_limit=0).value == 7
    assert sm.solve(FIVE, time_limit=0, initial=BEST).value == 6
    assert sm.solve(FIVE, step_limit=0, initial=sm.Result(BEST, 100)).lower_bound == 6


def test_a_method_keeps_its_bound_and_guarantee_with_a_better_start():
    @sm.operator("all-on-one", takes=sm.Instance, gives=sm.Schedule)
    def all_on_one(instance):
        return sm.Schedule.from_sequence(instance, [0] * 5, range(5))

    result = sm.solve(FIVE, all_on_one, initial=BEST)
    assert result.value == 6
    assert "the initial schedule took its place" in result.notes[-1]
    poor = sm.solve(FIVE, all_on_one)
    alone, started = (sm.solve(FIVE, "batch-jump", initial=x) for x in (None, poor))
    assert repr(alone) == repr(started)


def test_a_start_is_matched_by_names_and_judged_by_the_new_objective():
    shuffled = sm.Instance([2, 2, 2, 3, 3], **NAMED | {"jobs": list("edcba")})
    assert sm.solve(shuffled, time_limit=0, initial=BEST).value == 6
    other = FIVE.replace(objective="weighted-completion")
    assert sm.solve(other, step_limit=0, initial=BEST).value == 20


@pytest.mark.parametrize(
    ("instance", "initial", "message"),
    [
        (FIVE, "plan.json", "Give a Schedule or a Result"),
        (FIVE.replace(release=1), BEST, "infeasible.*before its release date"),
        (FIVE.replace(jobs=list("abcdf")), BEST, "another instance.*the job 'e'"),
        (FIVE.replace(machines=["x"]), BEST, "another instance.*the machine 'y'"),
        (FIVE, replace(BEST, fraction=0.5), "infeasible"),
    ],
)
@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_start_that_does_not_fit_is_refused(instance, initial, message, method):
    with pytest.raises(sm.InputError, match=message):
        sm.solve(instance, method, initial=initial)


@pytest.mark.parametrize("limit", [-1, 2.5, "many", True, np.nan, np.inf])
def test_a_step_limit_is_a_whole_number(limit):
    with pytest.raises(sm.InputError, match="step_limit is"):
        sm.solve(FIVE, step_limit=limit)


def test_a_step_limit_needs_a_search():
    with pytest.raises(sm.InputError, match="batch-jump is none"):
        sm.solve(FIVE, "batch-jump", step_limit=10)
    assert sm.solve(FIVE, "batch-jump", step_limit=10_000, improve=True).value == 6


@pytest.mark.parametrize(
    "objective",
    ["makespan", "weighted-completion", "weighted-tardiness", squared_loads],
)
@pytest.mark.parametrize("mode", MODES)
def test_a_run_in_steps_repeats_on_a_slow_machine(objective, mode, monkeypatch):
    instance = dated(3, mode, objective, machines=4, jobs=14)

    def run():
        result = sm.solve(instance, step_limit=6000, time_limit=1e9)
        return [*result.schedule], result.lower_bound, result.guarantee

    usual, ticks = run(), itertools.count()
    monkeypatch.setattr(deadline.Clock, "now", lambda self: float(next(ticks)))
    for kernel in (KERNEL, WALK, EXCHANGE, REORDER):  # As if still being compiled.
        monkeypatch.setattr(kernel, "ready", lambda seconds_left: False)
        monkeypatch.setattr(kernel, "_compiled", None)
    assert run() == usual


def test_a_time_limit_still_ends_a_run_in_steps():
    assert sm.solve(FIVE, step_limit=10**15, time_limit=0).value == 7


def tardiness(schedule):
    return np.maximum(schedule.completion - schedule.instance.due, 0).sum()


@pytest.mark.parametrize("seed", range(4))
def test_of_the_least_makespans_auto_takes_the_least_tardy(seed):
    rng = np.random.default_rng(seed)
    time, due = rng.integers(1, 6, (2, 5)), rng.integers(1, 8, 5)
    instance = sm.Instance(time, due=due, mode="nonpreemptive")
    every = (
        sm.Schedule.from_sequence(instance, [0] * cut + [1] * (5 - cut), jobs)
        for jobs in itertools.permutations(range(5))
        for cut in range(6)
    )
    found = sm.solve(instance, step_limit=100_000).schedule
    assert (found.value, tardiness(found)) == min(
        (s.value, tardiness(s)) for s in every
    )


def test_jobs_are_cut_anew_to_be_on_time():
    instance = sm.Instance([4, 4], machines=2, due=[4, 2])
    start = sm.Schedule.from_sequence(instance, [0, 1], [0, 1])
    found = sm.solve(instance, initial=start, step_limit=100_000)
    assert (found.value, tardiness(found.schedule), found.status) == (4, 0, "optimal")


def test_less_tardiness_keeps_the_lots():
    instance = sm.Instance([6, 6, 6], machines=2, due=[9, 9, 3], quantity=2)
    pieces = [0, 0, 1, 1], [0, 2, 1, 2], [1, 0.5, 1, 0.5]
    start = sm.Schedule.from_sequence(instance, *pieces)
    found = sm.solve(instance, initial=start, step_limit=10_000).schedule
    assert (tardiness(start), tardiness(found), found.value) == (6, 0, 9)
