"""Huge numbers, time limits, and instances that do not fit."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._combinatorial.splitting import orders, pieces
from tests.data import REFERENCE
from tests.splitting.optima import identical

ANY_SIZE = ["greedy-split", "uniform-spt", "uniform-orders", "split-orders"]
WITH_SETUPS = [*ANY_SIZE, "two-machines", "fixed-machines"]


@pytest.mark.parametrize("machines", [3, 10**9, 10**12])
@pytest.mark.parametrize("longest", [10, 1e9, 1e18])
@pytest.mark.parametrize("method", ANY_SIZE)
def test_the_work_depends_on_the_jobs_alone(method, longest, machines):
    p = np.random.default_rng(0).uniform(0, longest, 20)
    result = sm.solve(identical(p, machines, setup=0.7), method)
    assert len(result.schedule) <= 20 * 21
    assert result.ratio <= result.guarantee <= 4


def test_equal_split_stores_a_job_once():
    result = sm.solve(identical([3e9, 1e9], 10**9, weight=[1, 2]), "equal-split")
    assert (len(result.schedule), result.value) == (2, 6)


@pytest.mark.parametrize("method", WITH_SETUPS)
def test_times_of_very_different_size(method):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        p, s = 10 ** rng.uniform(-40, 40, 6), 10 ** rng.uniform(-40, 40)
        result = sm.solve(identical(p, 2, setup=s), method)
        assert result.ratio <= result.guarantee * (1 + 1e-9) <= 4.001


@pytest.mark.parametrize("method", WITH_SETUPS)
def test_without_setups_all_find_the_optimum(method):
    assert sm.solve(identical([4, 0, 2], 2), method).value == 4


def test_greedy_split_follows_its_rule():
    """The widths are 1, 2, 3, 3, 3, 3, and the second job takes the idle machines."""
    schedule = sm.solve(sm.read(REFERENCE / "six-jobs.json"), "greedy-split").schedule
    assert schedule.completion == pytest.approx([2, 2, 4, 20 / 3, 34 / 3, 49 / 3])


def test_fixed_machines_refuses_with_its_estimate():
    instance = identical(np.arange(1, 31), 6, setup=1)
    with pytest.raises(sm.InputError, match=r"about 1e\d\d steps.*Raise epsilon"):
        sm.solve(instance, "fixed-machines", epsilon=0.01)


def test_fixed_machines_needs_no_enumeration_for_many_jobs():
    result = sm.solve(identical(np.arange(500), 6, setup=1), "fixed-machines")
    assert result.ratio <= result.guarantee == 1.5


def test_fixed_machines_claims_only_the_proven_ratio_at_its_deadline():
    instance = sm.read(REFERENCE / "ten-jobs.json")
    result = sm.solve(instance, "fixed-machines", epsilon=1e-6, time_limit=0)
    assert result.lower_bound < 393.8 < result.value
    assert result.guarantee == pytest.approx(result.ratio)


@pytest.mark.parametrize("time_limit", [0, None])
def test_uniform_orders_ends_a_hard_search_on_its_bound(monkeypatch, time_limit):
    monkeypatch.setattr(orders, "PATIENCE", 10**4)
    p = np.random.default_rng(0).integers(1, 100, 60)
    instance = identical(p, 100, setup=1, weight=p + 2)
    result = sm.solve(instance, "uniform-orders", epsilon=1e-6, time_limit=time_limit)
    assert result.ratio <= result.guarantee == 2 + 1e-6


def test_a_schedule_too_large_to_hold_is_refused(monkeypatch):
    monkeypatch.setattr(pieces, "MAX_PIECES", 100)
    with pytest.raises(sm.InputError, match="too many to hold"):
        sm.solve(identical(np.arange(100, 120), 30, setup=1), "split-orders")


@pytest.mark.parametrize(
    ("method", "changes", "message"),
    [
        ("uniform-orders", {"setup": [1, 1, 2]}, "job 'J3' has 2 and job 'J1' has 1"),
        ("uniform-orders", {"setup": 1e-200}, "parts of job 'J3'"),
        ("uniform-spt", {"weight": [1, 0.5, 1]}, "equal weights, but job 'J2' has 0.5"),
        ("greedy-split", {"release": 1}, "release dates"),
        ("two-machines", {"machines": 3}, "needs two machines"),
        ("fixed-machines", {"mode": "preemptive"}, "needs the mode split"),
        (
            "split-orders",
            {"processing": [[1, 2, 3], [3, 2, 1]]},
            "machines that differ",
        ),
        ("equal-split", {}, "setup times"),
        ("equal-split", {"setup": 0, "release": 1, "weight": [1, 2, 1]}, "job 'J2'"),
    ],
)
def test_a_misfit_is_named(method, changes, message):
    instance = identical([1, 2, 3], 2, setup=1).replace(**changes)
    with pytest.raises(sm.InputError, match=message):
        sm.solve(instance, method)


@pytest.mark.parametrize("method", ["uniform-orders", "fixed-machines"])
@pytest.mark.parametrize("epsilon", [0, -1, float("nan"), "small"])
def test_epsilon_must_be_positive(method, epsilon):
    with pytest.raises(sm.InputError, match="epsilon is"):
        sm.solve(identical([1, 2], 2, setup=1), method, epsilon=epsilon)
