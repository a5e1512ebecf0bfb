"""The lower bounds never pass an optimum, and are tight where theory says so."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._bounds import lower_bound, quick_bound
from splitmodel._heuristics.completion import construct, improve
from splitmodel._problem import Objective
from splitmodel._solvers import Deadline
from splitmodel._solvers.context import Context
from tests.data import reference_values
from tests.improvement.completion_drawing import MODES, completion, draw
from tests.intervals.optima import (
    nonpreemptive_optimum,
    preemptive_optimum,
    split_optimum,
)

REFERENCE = [
    pytest.param(instance, value, id=path.stem)
    for path, value in reference_values("optimum")
    if (instance := sm.read(path)).objective != "makespan"
]


def bound(instance):
    return lower_bound(instance, Deadline())


@pytest.mark.parametrize("seed", range(60))
def test_whole_jobs_against_enumeration(seed):
    instance = draw(seed, "nonpreemptive", jobs=5)
    assert bound(instance) <= nonpreemptive_optimum(instance) * (1 + 1e-13)


@pytest.mark.parametrize("seed", range(25))
def test_split_jobs_against_enumeration(seed):
    instance = draw(seed, "split", machines=2, jobs=2)
    assert bound(instance) <= split_optimum(instance, 2) * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(15))
def test_preempted_jobs_against_enumeration(seed):
    instance = draw(seed, "preemptive", machines=2, jobs=2, setup=0)
    instance = instance.replace(setup=0, processing=instance.processing + 0.5)
    assert bound(instance) <= preemptive_optimum(instance) * (1 + 1e-9)


@pytest.mark.parametrize(("instance", "optimum"), REFERENCE)
def test_the_reference_optima_are_within_a_tenth(instance, optimum):
    assert 0.9 * optimum <= bound(instance) <= optimum * (1 + 1e-6)


@pytest.mark.parametrize("mode", MODES)
def test_one_machine_gives_smiths_optimum(mode):
    instance = completion([[3.5, 1, 2]], setup=[1, 0, 2], weight=[1, 2, 4], mode=mode)
    assert bound(instance) == pytest.approx(2 * 1 + 4 * 5 + 1 * 9.5)


def test_free_splitting_gives_the_optimum_of_one_fast_machine():
    assert bound(completion([8, 4], machines=4)) == pytest.approx(1 + 3)


def test_the_weight_of_an_order_goes_to_its_late_jobs():
    """Both orders wait for the first machine. Even shares would give 16.5."""
    processing = [[10, 10, None, None], [None, None, 1, 1]]
    orders = [sm.Order([0, 2]), sm.Order([1, 3])]
    assert 29.9 < bound(completion(processing, orders=orders)) <= 30


def test_setups_of_split_jobs_count():
    """Charging each job one setup would leave a gap of over a tenth."""
    rng = np.random.default_rng(0)
    instance = completion(rng.uniform(20, 100, 30), setup=5, machines=10)
    assert construct(instance).value <= 1.04 * bound(instance)


def test_whole_jobs_on_unrelated_machines_are_proven_optimal():
    rng = np.random.default_rng(0)
    processing, weight = rng.integers(1, 50, (4, 25)), rng.integers(1, 10, 25)
    instance = completion(processing, weight=weight, mode="nonpreemptive")
    assert bound(instance) == improve(construct(instance), Context()).value


@pytest.mark.parametrize("unit", [1e-30, 1e30])
@pytest.mark.parametrize("mode", MODES)
def test_the_unit_of_time_does_not_matter(mode, unit):
    p, s = np.random.default_rng(1).uniform(1, 9, (2, 3, 6))
    plain, scaled = (completion(p * u, setup=s * u, mode=mode) for u in (1, unit))
    assert bound(scaled) / unit == pytest.approx(bound(plain), rel=1e-3)


@pytest.mark.parametrize(("mode", "optimum"), [("split", 3), ("preemptive", 3.5)])
def test_a_job_alone_gives_its_optimum(mode, optimum):
    instance = completion([[4], [2], [0]], setup=[[1], [2], [9]], mode=mode)
    assert bound(instance) == pytest.approx(optimum)


def test_a_later_objective_gets_only_the_bounds_from_each_job_alone():
    class Tardiness(Objective):
        weighted = False

        def value(self, instance, completion):
            return float(np.maximum(completion - 2, 0).sum())

    instance = sm.Instance([[4, 4, 4], [12, 12, 12]], objective=Tardiness("tardiness"))
    assert quick_bound(instance) == 0  # Half of each job on the fast machine.
    assert bound(instance) == pytest.approx(3 * (3 - 2))


def test_without_time_each_job_counts_alone():
    instance = completion([[3, 4, 5], [6, 5, 4]])
    hurried = lower_bound(instance, Deadline(0))
    assert hurried == pytest.approx(3 * 6 / 9 + 2 * 4 * 5 / 9)
    assert hurried < 0.9 * bound(instance)
