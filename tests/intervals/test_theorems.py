"""The theorems of Correa et al. (2009, 2016), order by order and against optima."""

import numpy as np
import pytest

import splitmodel as sm
from tests.data import REFERENCE, published_values, reference_values
from tests.intervals.drawing import draw, orders, rescaled
from tests.intervals.optima import (
    interval_lp_value,
    nonpreemptive_optimum,
    preemptive_optimum,
)

MODES = {
    "hssw": "nonpreemptive",
    "dyer-wolsey": "preemptive",
    "split-interval": "split",
}
THEOREMS = [
    ("hssw", {}, 13.5),
    ("hssw", {"alpha": 2, "beta": 1.1}, 2.2 * (11 + 2)),
    ("dyer-wolsey", {}, 5),
    ("dyer-wolsey", {"epsilon": 0.5, "beta": 3}, 1.5 * 9 / 2),
    ("split-interval", {}, 19.786429),
    ("split-interval", {"alpha": 2, "gamma": 3}, 6 * (3 + 2)),
]
CLOSE = 1 + 1e-7


@pytest.mark.parametrize(("method", "parameters", "factor"), THEOREMS)
def test_each_order_ends_within_the_factor_of_its_lp_time(method, parameters, factor):
    for seed in range(25):
        instance = draw(seed, MODES[method], machines=4, jobs=8)
        result = sm.solve(instance, method, **parameters)
        assert result.guarantee == pytest.approx(factor), seed

        model, relaxed = result.phases[0].output.model, 0
        for k, (jobs, weight) in enumerate(orders(instance)):
            done = result.schedule.completion[jobs].max()
            assert done <= factor * model.completion[k]() * CLOSE, seed
            relaxed += weight * model.completion[k]()
        assert result.lower_bound == pytest.approx(relaxed), seed


@pytest.mark.parametrize(
    ("method", "size", "optimum"),
    [
        ("hssw", (3, 4), nonpreemptive_optimum),
        ("dyer-wolsey", (2, 2), preemptive_optimum),
        ("split-interval", (2, 3), lambda i: sm.solve(i, "exact").value),
    ],
)
def test_bound_and_schedule_bracket_the_optimum(method, size, optimum):
    fine = {"epsilon": 0.05} if method == "dyer-wolsey" else {"alpha": 1.05}
    for seed in range(100, 120):
        instance = draw(seed, MODES[method], *size)
        result = sm.solve(instance, method, **fine)
        relaxed = result.phases[0].output.model.objective()
        assert relaxed <= optimum(instance) * CLOSE <= result.value * CLOSE**2, seed


@pytest.mark.parametrize("name", MODES)
def test_the_bound_is_the_value_of_the_papers_lp(name):
    for seed in range(10):
        instance = draw(seed, MODES[name], 3, 5)
        instance = instance.replace(processing=instance.processing + 0.5)
        found = sm.bound(instance, name)
        longer = found.solution.grid
        longer = np.append(longer, longer[-1] * longer[2] / longer[1])
        assert found.lower_bound == pytest.approx(
            interval_lp_value(instance, name, longer)
        )


def test_the_reference_optima_are_bracketed():
    for path, optimum in reference_values("optimum"):
        instance = sm.read(path)
        if not instance.has_families:
            method = "split-interval" if instance.mode == "split" else "hssw"
            result = sm.solve(instance, method)
            assert result.lower_bound <= optimum <= result.value * (1 + 1e-6)
        if path.name.startswith("orders"):
            for formulation in MODES:
                assert sm.bound(instance, formulation).lower_bound <= optimum


def test_lawler_labetoulle_is_optimal_and_its_rounding_within_four():
    for seed in range(30):
        instance = draw(seed, "preemptive", 4, 5, release=0, objective="makespan")
        preemptive = sm.solve(instance, "lawler-labetoulle")
        assert (preemptive.status, preemptive.guarantee) == ("optimal", 1), seed

        whole = instance.replace(mode="nonpreemptive")
        rounded = sm.solve(whole, "ll-rounding")
        assert rounded.guarantee == 4
        assert rounded.lower_bound == pytest.approx(preemptive.value)
        assert (
            rounded.lower_bound <= nonpreemptive_optimum(whole) <= rounded.value * CLOSE
        )
        assert rounded.value <= 4 * preemptive.value * CLOSE


def test_identical_machines_meet_mcnaughtons_rule():
    p = np.random.default_rng(0).lognormal(0, 1, 60)
    for machines in (1, 7, 40):
        instance = sm.Instance(p, machines=machines, mode="preemptive")
        value = sm.solve(instance, "lawler-labetoulle").value
        assert value == pytest.approx(max(p.max(), p.sum() / machines))


@pytest.mark.parametrize("method", MODES)
def test_no_bound_depends_on_the_unit_of_time(method):
    for seed in range(6):
        instance = draw(seed, MODES[method])
        bound = sm.bound(instance, method).lower_bound
        for unit in (2.0**-40, 2.0**40):
            scaled = sm.solve(rescaled(instance, unit), method)
            assert scaled.lower_bound / unit == pytest.approx(bound), seed


@pytest.mark.parametrize("method", MODES)
def test_times_that_span_nine_orders_of_magnitude_are_solved(method):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        p = 10 ** rng.uniform(-3, 6, (3, 6) if seed % 2 else 6) * rng.uniform(
            1, 2, (3, 6)
        )
        instance = sm.Instance(
            p,
            release=p[0, ::-1] * (seed > 1),
            weight=1 / p[0],
            mode=MODES[method],
            objective="weighted-completion",
        )
        result = sm.solve(instance, method)
        assert 1 <= result.ratio <= result.guarantee


@pytest.mark.parametrize("method", MODES)
def test_jobs_of_length_zero_end_at_their_release_dates(method):
    problem = {"mode": MODES[method], "objective": "weighted-completion"}
    nothing = sm.solve(sm.Instance([[0, 0], [0, 3]], **problem), method)
    assert (nothing.value, nothing.status) == (0, "optimal")

    late = sm.solve(sm.Instance([[0, 0, 5]], release=[0, 1e3, 0], **problem), method)
    assert late.schedule.completion[:2] == pytest.approx([0, 1e3])


@pytest.mark.parametrize("method", MODES)
def test_each_solver_gives_the_same_bound(solver, method):
    instance = sm.read(REFERENCE / "orders-0.json", mode=MODES[method])
    result = sm.solve(instance, method, solver=solver)
    assert result.lower_bound == pytest.approx(
        sm.bound(instance, method).lower_bound, 1e-5
    )
    assert result.guarantee is not None


@pytest.mark.parametrize("folder", ["r-sumwc-yu", "order-scheduling-framinan"])
def test_no_bound_exceeds_a_published_value(shared, folder):
    path, published = published_values(shared / folder)[0]
    instance = sm.read(path, mode="nonpreemptive", objective="weighted-completion")
    result = sm.solve(instance, "hssw")
    assert result.lower_bound <= published
    assert result.value <= 1.5 * published
