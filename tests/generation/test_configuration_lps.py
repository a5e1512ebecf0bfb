"""[CLP] and the machine configuration LP, against enumeration and exact optima."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._solvers.deadline import Deadline
from splitmodel.formulations import CLP, _job_pricing, _machine_pricing
from tests.benchmarks.columns import large_jobs
from tests.data import REFERENCE, reference_values
from tests.generation import enumerated
from tests.instances import unrelated

PHI = (1 + 5**0.5) / 2
SLACK = 1 + 1e-5
FEASIBLE = {
    "clp": enumerated.clp_is_feasible,
    "machine-clp": enumerated.machine_clp_is_feasible,
}
both = pytest.mark.parametrize("name", FEASIBLE)


@pytest.fixture
def instance():
    return sm.read(REFERENCE / "split-makespan-0.json")


def test_the_reference_bounds_are_met(solver):
    for path, value in reference_values("clp")[:: 1 if solver == "highs" else 4]:
        found = sm.bound(sm.read(path), "clp", solver=solver)
        assert found.converged, path.name
        assert found.lower_bound == pytest.approx(value, abs=1e-5), path.name


def test_machine_clp_works_on_each_solver(solver):
    instance = sm.read(REFERENCE / "golden-gap-2.json")
    found = sm.bound(instance, "machine-clp", solver=solver)
    assert found.converged
    assert enumerated.is_threshold(FEASIBLE["machine-clp"], instance, found.lower_bound)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "count"), [("clp", 20), ("machine-clp", 8)])
def test_generation_equals_enumeration_and_lies_between_lst_and_optimum(name, count):
    for seed in range(count):
        instance = unrelated(seed, 4, 5, restricted=seed % 5 == 4)
        found = sm.bound(instance, name)
        assert found.converged, seed
        assert enumerated.is_threshold(FEASIBLE[name], instance, found.lower_bound), (
            seed
        )

        lst, strong = (sm.bound(instance, f).lower_bound for f in ("lst", "lst-strong"))
        assert lst <= strong * SLACK, seed
        assert strong <= found.lower_bound * SLACK, seed
        assert found.lower_bound <= sm.solve(instance, "exact").value, seed


def test_many_jobs_converge_to_the_enumerated_value():
    instance = large_jobs(4, 30, seed=0)
    bound = sm.bound(instance, "clp").lower_bound
    assert bound > 1.01 * sm.bound(instance, "lst-strong").lower_bound
    assert enumerated.is_threshold(FEASIBLE["clp"], instance, bound)


def test_without_splitting_they_are_the_classic_lps():
    for seed in range(8):
        instance = unrelated(seed, 3, 6, mode="nonpreemptive")
        lst, clp, machine = (
            sm.bound(instance, f).lower_bound for f in ("lst", *FEASIBLE)
        )
        assert clp == pytest.approx(lst, rel=1e-6), seed
        assert enumerated.is_threshold(FEASIBLE["machine-clp"], instance, machine), seed
        assert machine <= sm.solve(instance, "exact").value, seed


@both
@pytest.mark.parametrize("unit", [1e-7, 1e11])
def test_the_bound_ignores_the_unit_of_time(instance, name, unit):
    scaled = instance.replace(
        processing=instance.processing * unit, setup=instance.setup * unit
    )
    bound = sm.bound(scaled, name).lower_bound / unit
    assert enumerated.is_threshold(FEASIBLE[name], instance, bound)


@both
def test_jobs_that_take_no_time_give_the_bound_zero(name):
    result = sm.solve(sm.Instance([[0, 3], [2, 0]]), f"{name} >> pseudotree")
    assert result.value == result.lower_bound == 0


@both
def test_configurations_fit_the_guess_and_project_to_x_and_y(instance, name):
    found = sm.bound(instance, name)
    p, s, model = instance.processing, instance.setup, found.model
    projection, weights = np.zeros((2, *p.shape)), {}
    for block, _, weight, (x, y) in model.configurations.used:
        at = np.s_[:, block] if name == "clp" else np.s_[block, :]
        times = enumerated.times(x, p[at], s[at])
        assert (y == (x > 0)).all()
        assert (times if name == "clp" else times.sum()).max() <= found.guess * SLACK
        if name == "clp":
            assert x.sum() == 1
            assert np.count_nonzero((x > 0) & (times < found.guess / SLACK)) <= 1
        projection[:, *at] += weight * np.array([x, y])
        weights[block] = weights.get(block, 0) + weight

    assert list(weights.values()) == pytest.approx([1] * p.shape[name == "clp"])
    assert projection[0] == pytest.approx(found.solution.x, abs=1e-7)
    for pair in model.pairs:
        assert model.y[pair].value == pytest.approx(projection[1][pair])
    assert found.solution.loads.max() <= found.lower_bound * SLACK


def test_the_method_rounds_within_the_golden_factor():
    for seed in range(30, 42):
        result = sm.solve(unrelated(seed, 5, 6), "clp")
        assert result.guarantee == pytest.approx(1 + PHI)
        assert result.value <= (1 + PHI) * result.lower_bound * SLACK, seed


@both
@pytest.mark.parametrize("epsilon", [0.01, 5])
def test_epsilon_gives_a_valid_bound_within_its_factor(name, epsilon):
    for seed in range(6):
        instance = unrelated(seed, 5, 5)
        found = sm.bound(instance, name, epsilon=epsilon)
        assert not found.converged
        assert not FEASIBLE[name](instance, found.lower_bound / SLACK), seed
        assert FEASIBLE[name](instance, found.solution.horizon * SLACK), seed
        assert found.solution.horizon <= (1 + epsilon) * found.lower_bound * SLACK, seed


def test_epsilon_widens_the_guarantee_by_no_more_than_its_factor(instance):
    result = sm.solve(instance, "clp", epsilon=0.1)
    assert 1 + PHI < result.guarantee <= 1.1 * (1 + PHI)
    assert result.ratio <= result.guarantee


@pytest.mark.parametrize("epsilon", [-1, "small", np.nan, np.inf])
def test_a_senseless_epsilon_is_refused(epsilon):
    with pytest.raises(sm.InputError, match="epsilon"):
        CLP(epsilon)


@both
def test_both_bounds_are_valid_whenever_time_runs_out(instance, name):
    """The deadline expires at the k-th report, so no clock is involved."""
    reports, formulation = [], sm.formulations.MachineCLP() if "-" in name else CLP()
    value = sm.bound(instance, name, progress=reports.append).lower_bound
    assert all(r.lower <= value <= r.upper for r in reports)

    bounds = []
    for k in (1, 2, 3, 5, 8, 13, 18):
        deadline, calls = Deadline(), iter(range(k, -1000, -1))

        def count_down(_, deadline=deadline, calls=calls):
            if next(calls) == 1:
                deadline.expire()

        found = formulation.relax(
            instance, sm.Context(deadline=deadline, progress=count_down)
        )
        assert not found.converged
        bounds.append(found.lower_bound)
    assert bounds == sorted(bounds)
    assert 0.9 * value < bounds[-1] <= value * (1 + 1e-7)


@pytest.mark.parametrize(
    ("name", "module", "shape"),
    [("clp", _job_pricing, (8, 4)), ("machine-clp", _machine_pricing, (3, 8))],
)
def test_pricing_that_drops_states_still_gives_a_valid_bound(
    monkeypatch, name, module, shape
):
    instance = large_jobs(*shape, seed=2)
    instance = instance.replace(processing=instance.processing * 3)
    monkeypatch.setattr(module, "MOST_STATES", 1)
    found = sm.bound(instance, name)
    assert not found.converged
    assert len(found.probes) < 60
    assert not FEASIBLE[name](instance, found.lower_bound / SLACK)
    assert FEASIBLE[name](instance, found.solution.horizon * SLACK)


@both
def test_release_dates_are_refused(instance, name):
    with pytest.raises(sm.InputError, match="release dates"):
        sm.bound(instance.replace(release=1), name)
