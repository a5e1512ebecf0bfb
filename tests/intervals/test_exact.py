"""``exact`` beyond the plain makespan, against enumeration and published optima."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._exact.makespan import exact_makespan
from tests.crosscheck.costs import OWN
from tests.crosscheck.drawing import draw_further, source
from tests.crosscheck.optima import bracket
from tests.data import REFERENCE, reference_values
from tests.intervals.drawing import draw, rescaled
from tests.intervals.optima import (
    nonpreemptive_optimum,
    preemptive_optimum,
    relay_value,
    split_optimum,
)
from tests.splitting.optima import optimum as balanced_optimum

COMPLETION = {"objective": "weighted-completion"}


def in_families(seed, mode, **arguments):
    instance = draw(seed, mode, setup=0, **arguments)
    rng = np.random.default_rng(seed)
    family = rng.integers(2, size=instance.num_jobs)
    return instance.replace(families=rng.integers(0, 20, 2), family=family)


def assert_optimal(instance, optimum):
    result = sm.solve(instance, "exact")
    assert result.value == pytest.approx(optimum)
    assert (result.status, result.guarantee) == ("optimal", 1)


@pytest.mark.slow
def test_the_reference_optima_are_met():
    for path, optimum in reference_values("optimum"):
        if (instance := sm.read(path)).objective != "makespan":
            assert_optimal(instance, optimum)


@pytest.mark.parametrize("name", ["split-completion-1", "orders-1"])
def test_each_solver_and_each_unit_of_time_gives_the_optimum(solver, name):
    path = REFERENCE / f"{name}.json"
    for unit in (1e-7, 1e8):
        result = sm.solve(rescaled(sm.read(path), unit), "exact", solver=solver)
        assert result.value / unit == pytest.approx(
            dict(reference_values("optimum"))[path]
        )


def test_nonpreemptive_mode_equals_enumeration():
    for seed in range(40):
        instance = draw(seed, "nonpreemptive")
        assert_optimal(instance, nonpreemptive_optimum(instance))


def test_the_dynamic_program_and_the_milp_agree():
    """Orders of one job each change nothing, but need the MILP."""
    for seed in range(25):
        instance = draw(seed, "nonpreemptive", 4, 5, release=0, orders=(), **COMPLETION)
        alone = [sm.Order([j], weight) for j, weight in enumerate(instance.weight)]
        assert_optimal(
            instance, sm.solve(instance.replace(orders=alone), "exact").value
        )


def test_families_equal_enumeration():
    for seed in range(20):
        instance = in_families(seed, "nonpreemptive", release=0)
        assert_optimal(instance, nonpreemptive_optimum(instance))
    for seed in range(8):
        instance = in_families(seed, "split", machines=2, jobs=3, release=0)
        if instance.processing.size < 6:
            assert_optimal(instance, split_optimum(instance))


def test_split_mode_equals_enumeration():
    for seed in range(20):
        instance = draw(seed, "split", machines=2, jobs=2)
        assert_optimal(instance, split_optimum(instance))


def test_identical_machines_equal_enumeration():
    for seed in range(10):
        rng = np.random.default_rng(seed)
        p, s, w = rng.integers(1, [[30], [5], [5]], (3, 2))
        same = {"setup": s[0]} if seed % 2 else {"setup": s, "weight": w}
        instance = sm.Instance(p, machines=2, **same, **COMPLETION)
        assert_optimal(instance, split_optimum(instance))


def test_a_longer_job_may_complete_first():
    """It takes two machines, and ends at 17. The shorter job ends at 23."""
    instance = sm.Instance([16, 14], setup=9, machines=3, **COMPLETION)
    assert_optimal(instance, 17 + 23)


@pytest.mark.slow
@pytest.mark.parametrize(("machines", "jobs"), [(3, 2), (3, 3), (4, 3), (5, 2)])
def test_similar_jobs_with_one_setup_time_equal_enumeration(machines, jobs):
    """Here the order of completion often differs from that of length."""
    for seed in range(8):
        rng = np.random.default_rng(seed)
        p, s = rng.integers(12, 17, jobs), rng.integers(3, 12)
        instance = sm.Instance(p, setup=s, machines=machines, **COMPLETION)
        assert_optimal(instance, balanced_optimum(instance))


def test_a_job_gets_two_pieces_on_one_machine_where_that_pays():
    """The long job gives way from 5 to 7, and sets up again."""
    instance = sm.Instance(
        [[10, 1]], setup=1, release=[0, 5], weight=[1, 10], **COMPLETION
    )
    assert_optimal(instance, 14 + 10 * 7)


def test_families_with_release_dates_equal_enumeration():
    for seed in range(25):
        instance = in_families(seed, "nonpreemptive")
        assert_optimal(instance, nonpreemptive_optimum(instance))
    for seed in range(10):
        instance = in_families(seed, "split", machines=2, jobs=2)
        assert_optimal(instance, split_optimum(instance))


@pytest.mark.parametrize("mode", ["nonpreemptive", "split", "preemptive"])
def test_only_a_piece_of_the_family_sets_up_before_a_release_date(mode):
    """J3 waits for its setup, unless J1 costs nothing, and so can run just before."""
    instance = sm.Instance(
        [[1, 1, 1, 1]],
        release=[0, 10, 20, 0],
        weight=[0, 1, 1, 5],
        families=[4, 4],
        family=[0, 1, 0, 0],
        mode=mode,
        **COMPLETION,
    )
    late = instance.replace(weight=[5, 1, 1, 5])
    assert_optimal(late, 5 * 5 + 5 * 6 + 15 + 25)
    assert_optimal(instance, 5 * 5 + 15 + 21)


def test_the_forests_and_the_milp_agree_on_the_split_makespan(solver):
    for seed in range(6):
        instance = draw(seed, "split", 4, 6, release=0, objective="makespan")
        by_milp = exact_makespan(instance, sm.Context(sm.Solver(solver)))
        assert by_milp.status == "optimal"
        assert_optimal(instance, by_milp.value)


def test_the_preemptive_makespan_is_exact():
    for seed in range(10):
        instance = draw(seed, "preemptive", jobs=3, release=0, objective="makespan")
        assert_optimal(instance, preemptive_optimum(instance))


def test_preemptive_mode_without_setups_equals_enumeration():
    for seed in range(15):
        instance = draw(seed, "preemptive", jobs=3)
        if len(np.unique(instance.release)) <= 4:
            assert_optimal(instance, preemptive_optimum(instance))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_no_few_pieces_beat_the_preemptive_answer_with_setups(seed):
    rng = np.random.default_rng(seed)
    setup = rng.integers(0, 5, (2, 2))
    instance = sm.Instance(
        rng.integers(1, 20, (2, 2)),
        **{"setup": setup} if seed % 3 else {"families": setup, "family": [0, 0]},
        release=rng.integers(0, 12, (2, 2)),
        mode="preemptive",
        objective="weighted-completion" if seed % 2 else "makespan",
    )
    result = sm.solve(instance, "exact")
    assert result.value <= relay_value(instance, 4) * (1 + 1e-9)
    assert result.status == "optimal" or "relaxation" in result.notes[0]


def test_a_preempted_job_sets_up_while_it_runs_elsewhere():
    """The second machine sets up from 0 to 1, and takes over the rest of a job."""
    instance = sm.Instance([4, 4, 4], setup=1, machines=2, mode="preemptive")
    assert_optimal(instance, (3 * 4 + 4 * 1) / 2)


@pytest.mark.parametrize("mode", ["split", "nonpreemptive"])
def test_tardiness_equals_enumeration(mode):
    for seed in range(15):
        instance = draw_further(seed, "weighted-tardiness", "none", 0, mode=mode)
        assert_optimal(instance, bracket(instance)[0])


def test_due_dates_move_with_a_late_clock():
    late = sm.Instance(
        [[3, 2]], release=1e9, due=1e9 + 2, objective="weighted-tardiness"
    )
    assert_optimal(late, 3)
    assert_optimal(late.replace(orders=[sm.Order([0, 1], due=1e9 + 4)]), 1)


@pytest.mark.parametrize("objective", OWN)
@pytest.mark.parametrize("mode", ["split", "nonpreemptive"])
def test_a_users_cost_equals_enumeration(mode, objective):
    released = {"releases": "none"} if mode == "split" else {}
    for seed in range(6):
        instance = draw_further(seed, objective, "units", mode=mode, **released)
        result = sm.solve(instance, "exact")
        assert result.value == pytest.approx(bracket(instance)[0]), source(instance)
        assert result.status == "optimal"


def test_out_of_time_nothing_is_claimed():
    result = sm.solve(sm.read(REFERENCE / "six-jobs.json"), "exact", time_limit=0)
    assert (result.status, result.guarantee) == ("feasible", None)
    assert result.lower_bound <= 40 <= result.value


def test_a_model_that_is_too_large_is_refused():
    instance = sm.Instance(np.arange(300), machines=5, **COMPLETION)
    with pytest.raises(sm.InputError, match=r"constraints.*limit"):
        sm.solve(instance, "exact")
