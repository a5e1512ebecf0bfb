"""convex-quadratic, parallel-inequalities and list scheduling, against enumeration."""

import csv
from itertools import combinations

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import linprog

import splitmodel as sm
from splitmodel._solvers import outer
from splitmodel.formulations import ParallelInequalities
from splitmodel.rounding import ListSchedule
from tests.data import REFERENCE
from tests.instances import barred, times
from tests.intervals.optima import nonpreemptive_optimum
from tests.solvers.fixtures import require

WHOLE = {"mode": "nonpreemptive", "objective": "weighted-completion"}
with open(REFERENCE / "relaxations.csv") as file:
    ROWS = [r for r in csv.DictReader(file) if r["formulation"] == "convex-quadratic"]


def wide_times(rng, shape):
    return times(rng, shape, 10) * 10 ** rng.uniform(0, rng.choice([0, 4]), shape)


def unrelated(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 4), rng.integers(1, 6)
    processing = np.where(barred(rng, shape), np.inf, wide_times(rng, shape))
    weight = times(rng, shape[1], 3)
    return sm.Instance(processing, setup=times(rng, shape, 2), weight=weight, **WHOLE)


def identical_or_tied(seed):
    rng = np.random.default_rng(seed)
    m, n = int(rng.integers(1, 4)), int(rng.integers(2, 6))
    processing, data = wide_times(rng, n), {"setup": times(rng, n, 2), "machines": m}
    if seed & 1:
        own = np.arange(m)[:, None] == rng.integers(m, size=n)
        processing = np.where(own, processing, np.inf)
    if seed & 2:
        data["release"] = times(rng, n, 20)
    if seed & 4:
        weights = times(rng, 3, 5)
        data["orders"] = [sm.Order(rng.choice(n, 2).tolist(), w) for w in weights]
    else:
        data["weight"] = times(rng, n, 5)
    return sm.Instance(processing, **data, **WHOLE)


def skutella(instance, x):
    """Returns the larger of c and (c + Q)/2, from the definition."""
    size = np.where(instance.allowed, instance.processing + instance.setup, 0)
    w = instance.weight
    c = (w * size * x).sum()
    form = sum(
        row @ np.minimum(np.outer(w, q), np.outer(q, w)) @ row
        for q, row in zip(size, x, strict=True)
    )
    return max(c, (c + form) / 2)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
@pytest.mark.parametrize("solver", ["highs", "glpk"])
def test_the_reference_values(row, solver):
    require(solver)
    found = sm.bound(
        sm.read(REFERENCE / row["file"]), "convex-quadratic", solver=solver
    )
    assert found.converged
    assert found.lower_bound == pytest.approx(float(row["value"]), rel=1e-5)


@pytest.mark.parametrize("seed", range(16))
def test_the_quadratic_claim_holds_below_the_optimum(seed):
    instance = unrelated(seed)
    found = sm.bound(instance, "convex-quadratic")
    assert found.converged
    assert found.lower_bound <= nonpreemptive_optimum(instance) * (1 + 1e-12)
    value = skutella(instance, found.solution.x)
    assert found.lower_bound == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize("rounds", [1, 2, 4])
def test_an_early_stop_leaves_a_solution_and_its_true_value(monkeypatch, rounds):
    monkeypatch.setattr(outer, "MOST_ROUNDS", rounds)
    instance = sm.read(REFERENCE / "k4.json")
    found = sm.bound(instance, "convex-quadratic")
    value = skutella(instance, found.solution.x)
    assert not found.converged
    assert found.lower_bound <= 23.5 <= value <= found.solution.horizon * (1 + 1e-9)

    result = sm.solve(instance, "convex-quadratic")
    assert result.ratio <= result.guarantee
    assert result.guarantee > 1.5


def with_all_sets(instance):
    """Solves the LP with every inequality stated. Its columns are jobs, then orders."""
    size, n = instance.processing + instance.setup, instance.num_jobs
    q, orders = size.min(axis=0), instance.orders
    tied = instance.allowed & (instance.allowed.sum(axis=0) == 1)
    groups = [(instance.num_machines, range(n))]
    groups += [(1, np.flatnonzero(jobs)) for jobs in tied]
    unit, rows, sides = np.eye(n + len(orders)), [], []
    for m, jobs in groups:
        for chosen in (list(c) for k in range(n) for c in combinations(jobs, k + 1)):
            rows.append(-q[chosen] @ unit[chosen])
            sides.append(-(q[chosen].sum() ** 2 / m + (q[chosen] ** 2).sum()) / 2)
    for k, order in enumerate(orders):
        rows += [unit[j] - unit[n + k] for j in order.jobs]
        sides += [0] * len(order.jobs)
    cost = [0] * n + [o.weight for o in orders] if orders else instance.weight
    least = [*(instance.release + size).min(axis=0), *[0] * len(orders)]
    return linprog(cost, rows, sides, bounds=[(low, None) for low in least]).fun


@pytest.mark.parametrize("draw", [unrelated, identical_or_tied])
@pytest.mark.parametrize("seed", range(16))
def test_sorting_finds_all_violated_sets(draw, seed):
    instance = draw(seed)
    found = sm.bound(instance, "parallel-inequalities")
    assert found.converged
    assert found.lower_bound == pytest.approx(with_all_sets(instance), rel=1e-6)
    assert found.lower_bound <= nonpreemptive_optimum(instance) * (1 + 1e-12)


@pytest.mark.parametrize("seed", range(40))
def test_each_job_ends_as_the_theorem_says(seed):
    instance = identical_or_tied(seed)
    result = sm.solve(instance, ParallelInequalities() >> ListSchedule())
    relaxed = result.phases[0].output.completion
    q = (instance.processing + instance.setup).min(axis=0)
    latest = 2 * relaxed - q / (instance.num_machines if instance.identical else 1)
    latest += (relaxed - q / 2) * instance.has_releases
    assert (result.schedule.completion <= latest * (1 + 1e-7)).all()
    assert result.guarantee == 2 + instance.has_releases
    assert result.value <= result.guarantee * nonpreemptive_optimum(instance)


def test_a_long_job_goes_by_its_midpoint():
    def given(instance):
        model = pyo.ConcreteModel()
        ends = [10, 9]
        model.completion = pyo.Var([0, 1], bounds=lambda _, j: (ends[j], ends[j]))
        model.objective = pyo.Objective(expr=0 * model.completion[0])
        model.used = pyo.Constraint(expr=sum(model.completion.values()) >= 0)
        return model

    instance = sm.Instance([[10, 1]], mode="nonpreemptive")
    result = sm.solve(instance, sm.Chain(given, "list-schedule"))
    assert result.schedule.completion.tolist() == [10, 11]
    assert result.guarantee is None


def test_other_machines_get_a_schedule_only_without_a_guarantee():
    instance = sm.Instance([[1, 5], [4, 2]], **WHOLE)
    with pytest.raises(sm.InputError, match="any_machines=True"):
        sm.solve(instance, ParallelInequalities() >> ListSchedule())
    result = sm.solve(instance, ParallelInequalities() >> ListSchedule(True))
    assert (result.value, result.guarantee) == (3, None)


def test_list_scheduling_needs_completion_times():
    with pytest.raises(sm.InputError, match="needs completion times"):
        sm.solve(sm.Instance([1, 2], machines=2), sm.Chain("lst", "list-schedule"))
