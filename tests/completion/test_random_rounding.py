"""Random rounding: each mean by enumerating the draws, and each factor by optima."""

from itertools import permutations, product

import numpy as np
import pytest
import sympy

import splitmodel as sm
from splitmodel._problem.fractional import Runs
from splitmodel.formulations import TimeIndexed
from splitmodel.rounding import AlphaPoints, Derandomize, Independent, Sequence
from tests.completion.whole_jobs import draw, optimum, whole
from tests.data import REFERENCE

K4 = sm.read(REFERENCE / "k4.json")
SMITH = TimeIndexed() >> Independent() >> Sequence()


def mean_of_smith(solution):
    x, jobs = solution.x, range(solution.instance.num_jobs)
    return sum(
        x[slots, jobs].prod()
        * Sequence().apply(solution.rounded(np.eye(len(x))[:, slots])).value
        for slots in product(*map(np.flatnonzero, x.T))
    )


def blend(instance, seed):
    """Returns the mean of three random schedules, which solves the time-indexed LP."""
    rng = np.random.default_rng(seed)
    machines, jobs = instance.processing.shape
    parts = []
    for _ in range(3):
        order = rng.permutation(jobs)
        machine = [rng.choice(np.flatnonzero(instance.allowed[:, j])) for j in order]
        made = sm.Schedule.from_sequence(instance, machine, order)
        parts.append((made.machine, made.job, made.start, made.end))
    machine, job, start, end = map(np.concatenate, zip(*parts, strict=True))
    x = np.zeros((machines, jobs))
    np.add.at(x, (machine, job), 1 / 3)
    runs = Runs(machine, job, start, end, np.full(len(job), 1 / 3), True)
    return sm.Fractional(instance, x, instance.weight[job] @ end / 3, runs=runs)


def mean_of_point_bounds(solution):
    """Returns the mean of Σ w (t + q + the sizes with earlier points), exactly.

    Times are whole, so a point is a unit slot, in which either job is first alike.
    """
    runs, weight = solution.runs, solution.instance.weight
    points = [
        (i, j, end - start, share / max(end - start, 1), t)
        for i, j, start, end, share in zip(*runs[:5], strict=True)
        for t in (np.arange(start, end) + 0.5 if end > start else [start])
    ]
    total = 0
    for i, j, size, chance, t in points:
        others = [p for p in points if p[0] == i and p[1] != j]
        waits = sum(q * c * (1 + np.sign(t - u)) / 2 for _, _, q, c, u in others)
        total += chance * weight[j] * (t + size + waits)
    return total


@pytest.mark.parametrize("formulation", ["time-indexed", "completion-clp"])
def test_the_mean_of_independent_rounding_is_within_three_halves(formulation):
    for instance in [K4, *map(draw, range(8))]:
        found = sm.bound(instance, formulation)
        assert mean_of_smith(found.solution) <= 1.5 * found.lower_bound + 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_conditional_expectations_beat_the_mean(seed):
    solution = blend(draw(seed), seed)
    mean = mean_of_smith(solution)
    assert mean <= 1.5 * solution.horizon + 1e-9
    assert Derandomize().apply(solution).value <= mean + 1e-9
    if seed < 5:
        assert Derandomize(mean_of_smith).apply(solution).value <= mean + 1e-9


@pytest.mark.parametrize("seed", range(60))
def test_with_release_dates_they_beat_the_mean_of_their_bound(seed):
    solution = blend(draw(seed, releases=True), seed)
    mean = mean_of_point_bounds(solution)
    assert Derandomize().apply(solution).value <= mean + 1e-9
    assert mean <= 2 * solution.horizon + 1e-9


class Scripted:
    """Stands for a generator, and hands out given draws with their probability."""

    def __init__(self, machines, alphas):
        self.machines, self.alphas, self.chance = iter(machines), iter(alphas), 1

    def choice(self, count, p):
        machine = next(self.machines)
        self.chance *= p[machine]
        return machine

    def random(self):
        return next(self.alphas)


def mean_of_draws(operator, solution, alphas):
    total, context = 0, sm.Context()
    choices = product(*map(np.flatnonzero, solution.x.T))
    for draws in product(choices, alphas):
        vars(context)["rng"] = script = Scripted(*draws)
        made = operator.apply(solution, context)
        made = made if isinstance(made, sm.Schedule) else Sequence().apply(made)
        total += script.chance * made.value / len(alphas)
    return total


def test_independent_rounding_draws_with_the_fractions():
    solution = blend(K4, 0)
    mean = mean_of_draws(Independent(), solution, [()])
    assert mean == pytest.approx(mean_of_smith(solution))


def test_uniform_alphas_give_the_mean_that_is_known():
    # Two unit jobs share [0, 2] alike, so either is first with probability 1/2.
    instance, start = whole([[1, 1]], weight=[1, 3]), np.array([0.0, 1, 0, 1])
    jobs = np.array([0, 0, 1, 1])
    runs = Runs(0 * jobs, jobs, start, start + 1, np.full(4, 0.5), True)
    solution = sm.Fractional(instance, [[1, 1]], runs=runs)
    alphas = list(permutations([0.1, 0.4, 0.6, 0.9], 2))
    assert mean_of_draws(AlphaPoints(), solution, alphas) == pytest.approx(6)


@pytest.mark.parametrize(("alpha", "first"), [(0.2, 0), (0.8, 1)])
def test_a_fixed_alpha_orders_by_its_point(alpha, first):
    # Job 0 runs half in [0, 1] and half in [2, 3]; job 1 in [1, 2].
    jobs, start = np.array([0, 0, 1]), np.array([0.0, 2, 1])
    runs = Runs(0 * jobs, jobs, start, start + 1, np.array([0.5, 0.5, 1]), True)
    solution = sm.Fractional(whole([[1, 1]]), [[1, 1]], runs=runs)
    assert AlphaPoints(alpha).apply(solution).job[0] == first


@pytest.mark.parametrize("seed", range(8))
def test_a_fixed_alpha_keeps_its_mean(seed):
    solution, operator = blend(draw(seed, releases=True), seed), AlphaPoints(0.4)
    factor = operator.prove(sm.Claims(runs=1)).expected
    assert mean_of_draws(operator, solution, [()]) <= factor * solution.horizon


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("method", "releases", "factor"),
    [("time-indexed", 0, 1.5), ("time-indexed", 1, 2), ("convex-quadratic", 0, 1.5)],
)
def test_the_methods_keep_a_certain_factor(method, releases, factor, seed):
    instance = draw(seed, releases)
    factor = factor if instance.has_releases else 1.5
    result, best = sm.solve(instance, method), optimum(instance)
    assert (result.guarantee, result.expected_guarantee) == (factor, None)
    assert result.lower_bound - 1e-6 <= best <= result.value
    assert result.value <= factor * result.lower_bound + 1e-6


@pytest.mark.parametrize(
    ("instance", "chain"),
    [
        (draw(1, orders=True), "time-indexed"),
        (draw(1, objective="weighted-tardiness"), "time-indexed"),
        (draw(1, orders=True), "time-indexed >> alpha-points"),
        (draw(1, releases=True), SMITH),
        (K4, TimeIndexed() >> Independent()),
        (K4, "time-indexed >> pseudoforest >> derandomize"),
    ],
)
def test_nothing_is_claimed_beyond_the_theorems(instance, chain):
    result = sm.solve(instance, chain)
    assert (result.guarantee, result.expected_guarantee) == (None, None)
    assert result.notes[-1].startswith("No guarantee")


def test_best_of_keeps_the_best_draw_and_the_claim():
    chain = TimeIndexed() >> sm.BestOf(20, "independent >> sequence")
    instance = whole([2, 2, 3, 1], machines=3)
    values = [result.value for result in sm.sample(instance, SMITH, 20, seed=1)]
    best = sm.solve(instance, chain, seed=1)
    assert best.value == min(values) < max(values)
    assert (best.guarantee, best.expected_guarantee) == (None, 1.5)
    assert sm.guarantee(chain, releases=False).in_expectation


@pytest.mark.parametrize(("count", "name"), [(0, "independent"), (2, "pseudoforest")])
def test_best_of_refuses_what_gives_no_schedule(count, name):
    with pytest.raises(sm.InputError):
        sm.BestOf(count, name)


@pytest.mark.parametrize("seed", range(0, 60, 3))
def test_the_list_rules_keep_their_factors(seed):
    instance = draw(seed)
    for name, objective in ("wspt", "weighted-completion"), ("lpt", "makespan"):
        posed = instance.replace(objective=objective)
        result, best = sm.solve(posed, name), optimum(posed)
        assert result.lower_bound <= best <= result.value
        assert result.value <= result.guarantee * best + 1e-9


@pytest.mark.parametrize("m", [1, 2, 5])
def test_lpt_meets_its_factor_on_grahams_instances(m):
    sizes = [*np.repeat(range(m, 2 * m), 2), m]
    result = sm.solve(whole(sizes, "makespan", machines=m), "lpt")
    assert result.value == 4 * m - 1 == pytest.approx(result.guarantee * 3 * m)


def test_the_factors_as_expressions():
    m = sympy.Symbol("m")
    assert sympy.simplify(sm.guarantee("lpt").factor - (4 - 1 / m) / 3) == 0
    assert sm.guarantee("wspt").factor == (1 + sympy.sqrt(2)) / 2
    assert sm.guarantee("time-indexed").factor == 2
    assert sm.guarantee("convex-quadratic").factor == sympy.Rational(3, 2)


def test_an_own_model_without_a_solution_in_time_ends_the_operator():
    model = TimeIndexed().model(K4)
    with pytest.raises(sm.SolverError, match="in time"):
        sm.Context().within(0).solve_model(model)
