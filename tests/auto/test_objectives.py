"""auto and the operators on weighted tardiness and on users' objectives."""

from itertools import permutations, product

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._bounds import quick_bound
from splitmodel._heuristics.completion import whole_jobs
from splitmodel._heuristics.completion.lists import first_free, sequences
from splitmodel._heuristics.completion.objective import costs_of, order_table
from splitmodel._heuristics.plan import Plan
from splitmodel._problem import list_schedule
from splitmodel._solvers import Deadline
from tests.auto.test_jit import compiled
from tests.improvement.completion_drawing import MODES, draw, poor_schedule


@sm.objective("jobs-late")
def jobs_late(instance, completion):
    return instance.weight * (completion > instance.due)


@sm.objective("worst-tardiness", of="completions")
def worst_tardiness(instance, completion):
    return max(0, (completion - instance.due).max())


@sm.objective("squared-loads", of="loads")
def squared_loads(instance, loads):
    return (loads**2).sum()


@sm.objective("rented-machines", of="loads")
def rented_machines(instance, loads):
    """Concave, and not symmetric: even loads are the worst."""
    return np.sqrt(loads) @ np.arange(len(loads), 0, -1)


OBJECTIVES = [
    "weighted-tardiness",
    jobs_late,
    worst_tardiness,
    squared_loads,
    rented_machines,
]


def dated(seed, mode, objective, **sizes):
    instance, rng = draw(seed, mode, **sizes), np.random.default_rng(seed)
    due = [rng.choice([None, 0, 10, 25, 40]) for _ in range(instance.num_jobs + 3)]
    orders = [
        sm.Order(order.jobs, order.weight, due=date)
        for order, date in zip(instance.orders, due, strict=False)
    ]
    return instance.replace(objective=objective, due=due[3:], orders=orders)


def best_of_whole_jobs(instance):
    machines = [np.flatnonzero(column) for column in instance.allowed.T]
    return min(
        sm.Schedule.from_sequence(instance, np.array(chosen)[list(jobs)], jobs).value
        for chosen in product(*machines)
        for jobs in permutations(range(instance.num_jobs))
    )


@pytest.mark.slow
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("mode", MODES)
def test_auto_meets_enumeration_with_a_valid_bound(objective, mode):
    for seed in range(6):
        instance = dated(seed, mode, objective, machines=2)
        result = sm.solve(instance, step_limit=20_000)
        assert result.value <= best_of_whole_jobs(instance) * (1 + 1e-9), seed
        assert quick_bound(instance) <= result.value * (1 + 1e-9), seed
        assert not [note for note in result.notes if "The step" in note], seed


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("name", sm.improvement.__all__)
def test_each_operator_takes_each_objective(objective, name):
    start = poor_schedule(dated(5, "split", objective), 1)
    context = sm.Context(deadline=Deadline().within_steps(3000))
    found = getattr(sm.improvement, name)().apply(start, context)
    assert found.value <= start.value
    assert not sm.verify(start.instance, found)
    assert not [note for note in context.notes if "The step" in note]


def test_a_cost_of_loads_is_not_bounded_by_even_loads():
    instance = sm.Instance([4, 4, 8], machines=3, objective=rented_machines)
    result = sm.solve(instance, step_limit=50_000)
    assert result.value == pytest.approx(4)  # All on the last machine.
    assert result.lower_bound == pytest.approx((16 / 3) ** 0.5)


def test_splitting_evens_out_a_convex_cost_of_loads():
    instance = sm.Instance([[6], [12]], objective=squared_loads)
    assert sm.solve(instance, step_limit=200_000).value == pytest.approx(28.8, rel=1e-4)


def test_the_fewest_late_jobs_are_those_of_moore_and_hodgson():
    rng = np.random.default_rng(3)
    time, due = rng.integers(1, 20, 25), rng.integers(20, 150, 25)
    on_time = []
    for job in np.argsort(due):
        on_time.append(time[job])
        if sum(on_time) > due[job]:
            on_time.remove(max(on_time))
    instance = sm.Instance([time], due=due, mode="nonpreemptive", objective=jobs_late)
    assert sm.solve(instance, step_limit=20_000).value == 25 - len(on_time)


def test_the_result_says_what_its_bound_rests_on():
    result = sm.solve(sm.Instance([[1, 2]], objective=squared_loads), step_limit=0)
    assert "squared-loads never falling" in result.notes[0]


@pytest.mark.parametrize(
    ("of", "cost"),
    [
        ("job", lambda instance, ends: abs(ends - instance.due)),
        ("completions", lambda instance, ends: np.ptp(ends)),
        ("loads", lambda instance, loads: loads.var()),
    ],
)
def test_a_cost_that_falls_is_refused(of, cost):
    falling = sm.objective("falling", of=of)(cost)
    instance = sm.Instance([3, 5, 4], machines=2, due=6, objective=falling)
    with pytest.raises(sm.InputError, match="objective falling falls from"):
        sm.solve(instance)


def test_a_cost_may_fall_or_be_negative_before_a_job_can_end():
    @sm.objective("waiting")
    def waiting(instance, ends):
        return (ends - instance.release[0] - instance.processing[0]) ** 2

    instance = sm.Instance([[2, 3]], release=[5, 6], objective=waiting)
    assert sm.solve(instance, step_limit=5000).value <= 1


def test_machine_code_and_python_make_the_same_exchanges():
    assert compiled(whole_jobs.EXCHANGE)
    for seed, objective in product(range(4), ("weighted-tardiness", jobs_late)):
        instance = dated(seed, "nonpreemptive", objective, jobs=12).replace(orders=())
        start, rng = poor_schedule(instance, seed), np.random.default_rng(seed)
        costs = costs_of(start, order_table(instance), Deadline())
        draws, ends = rng.random((300, len(sequences.DRAWS))), []
        for run in (sequences.exchange, whole_jobs.EXCHANGE):
            state, data, menu = whole_jobs._sequences(Plan.of(start), costs)
            run(state, data, menu, draws, np.full(300, 5.0))
            ends.append([*state.place.flat, *state.values])
        assert ends[0] == ends[1]

        jobs = np.argsort(state.place[1], kind="stable")
        found = sm.Schedule.from_sequence(instance, state.place[0, jobs], jobs)
        assert state.values[0] == pytest.approx(found.value)


@pytest.mark.slow
def test_machine_code_and_python_reorder_a_list_alike():
    assert compiled(whole_jobs.REORDER)
    rng = np.random.default_rng(0)
    time, release, due = rng.integers(0, 9, (3, 12))
    instance = sm.Instance(time, machines=3, release=release, due=2 * due, setup=1)
    instance = instance.replace(objective="weighted-tardiness", mode="nonpreemptive")
    start, ends = poor_schedule(instance, 0), []
    costs = costs_of(start, order_table(instance), Deadline())
    draws = rng.random((300, len(first_free.DRAWS)))
    for run in (first_free.reorder, whole_jobs.REORDER):
        state, data = whole_jobs._job_list(Plan.of(start), costs)
        run(state, data, draws, np.full(300, 2.0))
        ends.append([*state.jobs.flat, *state.least])
    assert ends[0] == ends[1]
    assert list_schedule(instance, state.jobs[first_free.BEST]).value == state.least[0]
