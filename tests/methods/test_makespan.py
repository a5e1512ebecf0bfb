"""The theorems of Correa et al. (2014), against exact optima."""

import numpy as np
import pytest

import splitmodel as sm
from tests import oracles
from tests.data import published_values, reference_values
from tests.instances import unrelated

PHI = (1 + 5**0.5) / 2
SLACK = 1 + 1e-6
THEOREMS = [
    ("lst", 3, {}),
    ("lst-strong", 1 + PHI, {}),
    ("lst-restricted", 2, {"restricted": True}),
    ("shmoys-tardos", 2, {"mode": "nonpreemptive"}),
]


@pytest.mark.parametrize("formulation", ["lst", "lst-strong"])
def test_the_reference_bounds_are_met(solver, formulation):
    for path, value in reference_values(formulation):
        result = sm.solve(sm.read(path), formulation, solver=solver)
        assert result.lower_bound == pytest.approx(value, abs=1e-5), path.name


def test_the_reference_optima_are_met(solver):
    for path, value in reference_values("optimum"):
        if (instance := sm.read(path)).objective == "makespan":
            result = sm.solve(instance, "exact", solver=solver)
            assert result.value == pytest.approx(value, abs=1e-5), path.name
            assert (result.status, result.guarantee) == ("optimal", 1)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "factor", "kind"), THEOREMS)
def test_bound_and_value_enclose_the_optimum_within_the_factor(method, factor, kind):
    for seed in range(60):
        instance = unrelated(seed, 5, 6, **kind)
        result, optimum = sm.solve(instance, method), sm.solve(instance, "exact").value
        assert result.guarantee == pytest.approx(factor)
        assert result.lower_bound <= optimum <= result.value * SLACK, seed
        assert result.value <= factor * result.lower_bound * SLACK, seed

        pieces = result.schedule
        split = np.bincount(pieces.job)[pieces.job] > 1
        assert np.bincount(pieces.machine[split]).max(initial=0) <= 1, seed


@pytest.mark.slow
@pytest.mark.parametrize("strong", [False, True])
def test_the_search_finds_what_bisection_finds(strong):
    for seed in range(25):
        instance = unrelated(seed, 5, 5)
        found = sm.bound(instance, "lst-strong" if strong else "lst")
        expected = oracles.lst_value(instance, strong)
        assert found.converged
        assert found.lower_bound == pytest.approx(expected, rel=1e-6, abs=1e-6), seed


@pytest.mark.slow
@pytest.mark.parametrize(("method", "factor", "kind"), THEOREMS)
def test_the_bound_ignores_the_order_of_jobs_and_machines(method, factor, kind):
    for seed in range(15):
        instance, rng = unrelated(seed, 5, 6, **kind), np.random.default_rng(seed)
        shuffle = np.ix_(*map(rng.permutation, instance.allowed.shape))
        shuffled = instance.replace(
            processing=instance.processing[shuffle], setup=instance.setup[shuffle]
        )
        expected = sm.solve(instance, method).lower_bound
        assert sm.solve(shuffled, method).lower_bound == pytest.approx(
            expected, rel=1e-6
        )


@pytest.mark.parametrize("unit", [1e-7, 1e11])
def test_the_bound_ignores_the_unit_of_time(solver, unit):
    methods = [*THEOREMS, ("exact", 1, {})]
    for seed, (method, factor, kind) in enumerate(methods * 2):
        instance = unrelated(seed, **kind)
        scaled = instance.replace(
            processing=instance.processing * unit, setup=instance.setup * unit
        )
        result = sm.solve(scaled, method, solver=solver)
        expected = sm.solve(instance, method).lower_bound
        assert result.lower_bound / unit == pytest.approx(expected, rel=1e-5), seed
        assert result.value <= factor * result.lower_bound * (1 + 1e-5)


@pytest.mark.slow
def test_exact_equals_enumeration_in_split_mode():
    for seed in range(30):
        instance = unrelated(seed, 3, 3)
        expected = oracles.split_makespan(instance)
        assert sm.solve(instance, "exact").value == pytest.approx(expected), seed


@pytest.mark.parametrize("feature", ["none", "releases", "families"])
def test_exact_equals_enumeration_in_nonpreemptive_mode(feature):
    for seed in range(30):
        instance, rng = (
            unrelated(seed, 3, 6, mode="nonpreemptive"),
            np.random.default_rng(seed),
        )
        m, n = instance.allowed.shape
        if feature == "releases":
            instance = instance.replace(release=rng.integers(40, size=(m, n)))
        if feature == "families":
            families = rng.integers(20, size=(m, 2))
            instance = instance.replace(
                setup=0, families=families, family=rng.integers(2, size=n)
            )
        result = sm.solve(instance, "exact")
        assert result.status == "optimal"
        assert result.value == pytest.approx(
            oracles.nonpreemptive_makespan(instance)
        ), seed


def test_exact_splits_around_a_release_date():
    """The machine released at 4 takes what ends with the other: 1 + 7 = 4 + 1 + 3."""
    instance = sm.Instance([[10], [10]], setup=1, release=[[0], [4]])
    assert sm.solve(instance, "exact").value == pytest.approx(8)


@pytest.mark.parametrize("mode", ["split", "nonpreemptive"])
@pytest.mark.parametrize(
    ("objective", "weight"), [("makespan", 1), ("weighted-completion", 3)]
)
def test_exact_is_not_swamped_by_timestamps(mode, objective, weight):
    p, release = [[30.5, 12, 45], [20, 50, 17]], np.array([0, 5, 9])
    instance = sm.Instance(p, setup=3, release=release, mode=mode, objective=objective)
    late = sm.solve(instance.replace(release=release + 1.7e9), "exact")
    expected = sm.solve(instance, "exact").value
    assert late.value - weight * 1.7e9 == pytest.approx(expected, abs=1e-4)


def test_a_closed_milp_proves_nothing_within_its_tolerance_of_a_late_clock():
    p, release = [[1, 30.5, 12, 45], [1, 20, 50, 17]], np.array([-1e3, 0, 5, 9])
    early = sm.Instance(p, setup=3, release=release + 1e3)
    late = early.replace(release=np.append(0, release[1:] + 1.7e9))
    optimum = sm.solve(early, "exact").value - 1e3 + 1.7e9
    assert sm.solve(late, "exact").lower_bound <= optimum + 1e-4


def test_exact_out_of_time_claims_nothing():
    instance = sm.Instance(np.random.default_rng(0).uniform(1, 99, (6, 30)), setup=9)
    result = sm.solve(instance, "exact", time_limit=0)
    assert (result.status, result.guarantee) == ("feasible", None)
    assert 0 < result.lower_bound < result.value


@pytest.mark.parametrize("method", ["lst", "lst-strong", "lst-restricted", "exact"])
def test_zero_times_and_one_machine_are_ordinary(method):
    nothing = sm.solve(sm.Instance([[0, 0], [0, None]]), method)
    assert (nothing.value, nothing.lower_bound, nothing.status) == (0, 0, "optimal")
    alone = sm.solve(sm.Instance([[3, 0, 4]], setup=[1, 2, 0]), method)
    assert (alone.value, alone.status) == (10, "optimal")


@pytest.mark.parametrize(
    ("method", "changes", "message"),
    [
        ("lst-strong", {"mode": "nonpreemptive"}, "lst-strong needs the mode split"),
        ("shmoys-tardos", {}, "--mode nonpreemptive"),
        ("lst", {"objective": "weighted-completion"}, "objective makespan"),
        ("lst", {"release": 1}, "release dates"),
        ("lst", {"families": [1], "family": [0, 0]}, "family setups"),
        ("lst-restricted", {}, "processing time of job 'J2' differs"),
        ("lst-stronk", {}, "Did you mean 'lst-strong'"),
    ],
)
def test_a_method_that_does_not_fit_says_why(method, changes, message):
    with pytest.raises(sm.InputError, match=message):
        sm.solve(sm.Instance([[1, 2], [1, 3]], **changes), method)


def test_too_many_pairs_are_refused_before_any_model():
    with pytest.raises(sm.InputError, match="1,000,000,000 machine–job pairs"):
        sm.solve(sm.Instance([5], machines=10**9), "lst")


def test_the_small_public_instances_keep_bound_and_factor(shared):
    for path, published in published_values(shared / "rcmax-fanjul-ruiz"):
        if (instance := sm.read(path)).allowed.size <= 2000:
            result = sm.solve(instance, "shmoys-tardos")
            assert result.value / 2 <= result.lower_bound <= published, path.name


@pytest.mark.parametrize("mode", ["split", "nonpreemptive"])
def test_families_that_share_nothing_do_not_change_the_optimum(mode):
    data = {"processing": [[7, 3, 5], [4, 6, 6]], "release": [1, 0, 2], "mode": mode}
    plain = sm.Instance(**data, setup=[2, 0, 0])
    named = sm.Instance(**data, families=[2, 0], family=[0, 1, 1])
    result = sm.solve(named, "exact")
    assert result.status == "optimal"
    assert result.value == pytest.approx(sm.solve(plain, "exact").value)
