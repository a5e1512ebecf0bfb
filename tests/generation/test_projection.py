"""The (S, S′) cuts and membership in [CLP_proj] (Correa et al. 2014, Section 6)."""

from itertools import product

import numpy as np
import pyomo.environ as pyo
import pytest

import splitmodel as sm
from splitmodel.formulations import cover_cuts, violated_inequality
from tests.data import REFERENCE
from tests.generation import enumerated
from tests.instances import unrelated

SLACK = 1 + 1e-5


def with_setups(instance, guess):
    p, s = instance.processing, instance.setup
    model = sm.assignment_model(instance, allowed=s <= guess)
    model.y = pyo.Var(model.pairs, bounds=(0, 1))

    @model.Constraint(model.machines)
    def load(m, i):
        work = (p[i, j] * m.x[i, j] + s[i, j] * m.y[i, j] for j in m.jobs_on[i])
        return sum(work) <= m.makespan

    model.set_up = pyo.Constraint(model.pairs, rule=lambda m, *ij: m.x[ij] <= m.y[ij])
    return model


def lazily(instance, guess):
    model = with_setups(instance, guess)
    model.cover = cover_cuts(model, instance, guess)
    return model


def in_full(instance, guess):
    """States each (S, S′) inequality as the paper does."""
    model = with_setups(instance, guess)
    model.cover = pyo.ConstraintList()
    for j, machines in enumerate(model.machines_for):
        p, s = instance.processing[:, j], instance.setup[:, j]
        for roles in product("SxL", repeat=len(machines)):
            cast = list(zip(machines, roles, strict=True))
            rest = sum(
                (guess - s[i]) / p[i] if p[i] else 1 for i, r in cast if r == "L"
            )
            if rest < 1:
                work = sum(model.x[i, j] for i, r in cast if r == "x")
                setups = sum(model.y[i, j] for i, r in cast if r == "S")
                model.cover.add(
                    0 * model.makespan + work + (1 - rest) * setups >= 1 - rest
                )
    return model


def optimal_point(instance):
    schedule = sm.solve(instance, "exact").schedule
    x = np.zeros(instance.allowed.shape)
    np.add.at(x, (schedule.machine, schedule.job), schedule.fraction)
    return np.array([x, x > 0]), schedule.makespan


def test_the_cuts_close_in_on_the_worst_case_of_lst_strong(solver):
    found = sm.bound(sm.read(REFERENCE / "golden-gap-2.json"), lazily, solver=solver)
    assert found.converged
    assert found.lower_bound == pytest.approx((1 + 5**0.5) / 2 + 1 / 2, abs=1e-5)


@pytest.mark.slow
def test_separation_finds_what_all_the_cuts_give():
    for seed in range(12):
        instance = unrelated(seed, 4, 3)
        bound = sm.bound(instance, lazily).lower_bound
        expected = sm.bound(instance, in_full).lower_bound
        assert bound == pytest.approx(expected, rel=1e-5), seed
        assert bound <= sm.bound(instance, "clp").lower_bound * SLACK, seed


@pytest.mark.slow
def test_a_job_spread_too_widely_for_exact_separation_still_gets_its_cuts():
    """The optimum spreads it evenly: 2 + 160/16. Without cuts the bound is 10.125."""
    instance = sm.Instance(np.full((16, 1), 160), setup=2)
    assert sm.bound(instance, lazily).lower_bound == pytest.approx(12, rel=1e-5)


def test_no_cut_removes_a_real_schedule():
    for seed in range(15):
        instance = unrelated(seed, 4, 3)
        (x, y), makespan = optimal_point(instance)
        model = lazily(instance, makespan * (1 + 1e-9))
        for pair in model.pairs:
            model.x[pair].value, model.y[pair].value = x[pair], y[pair]
        assert not list(model.cover.separate()), seed
        assert violated_inequality(instance, makespan * (1 + 1e-9), x, y) is None, seed

        roles = map(np.array, product(range(3), repeat=instance.num_machines))
        for role, j in product(roles, model.jobs):
            key = j, *(tuple(np.flatnonzero(role == k).tolist()) for k in (1, 2))
            if (cut := model.cover.inequality(key)) is not None:
                least, total = map(pyo.value, cut.args)
                assert total >= least - 1e-9, (seed, key)


def test_a_point_is_inside_unless_a_valid_inequality_cuts_it_off():
    verdicts = set()
    for seed in range(15):
        instance, rng = unrelated(seed, 5, 3), np.random.default_rng(seed)
        found = sm.bound(instance, "clp")
        guess = found.solution.horizon
        assert (
            violated_inequality(instance, guess, found.model.x, found.model.y) is None
        )

        x = found.solution.x
        y = np.minimum(1, x * rng.uniform(1, 2, x.shape))
        cut = violated_inequality(instance, guess, x, y)
        verdicts.add(cut and cut.job is not None)
        if cut is not None:
            assert (cut.beta * x + cut.gamma * y).sum() < cut.bound, seed
        if cut is not None and cut.job is not None:
            beta, gamma = cut.beta[:, cut.job], cut.gamma[:, cut.job]
            for z in enumerated.job_configurations(instance, cut.job, guess):
                assert beta @ z + gamma @ (z > 0) >= cut.bound - 1e-9, seed
    assert verdicts == {None, True}


def test_an_overloaded_machine_violates_its_load_row():
    instance, x = sm.Instance([[2, 2], [2, 2]], setup=1), [[0, 0], [1, 1]]
    assert violated_inequality(instance, 6, x, x) is None
    cut = violated_inequality(instance, 5, x, x)
    assert (cut.job, cut.machine, cut.bound) == (None, 1, -5)
    assert (cut.beta * x + cut.gamma * x).sum() == -6


def test_below_the_value_of_clp_no_point_is_inside():
    instance = sm.read(REFERENCE / "golden-gap-2.json")
    found = sm.bound(instance, "lst-strong")
    guess, x = found.solution.horizon, found.solution.x
    p, s = (np.where(x > 0, t, 0) for t in (instance.processing, instance.setup))
    y = x * np.maximum(1, p / (guess - s))
    assert violated_inequality(instance, guess, x, y).job is not None


def test_bad_input_is_refused():
    instance = sm.Instance([[1, 2], [2, 1]])
    with pytest.raises(sm.InputError, match=r"y must hold .* \(2, 2\)"):
        violated_inequality(instance, 3, np.eye(2), [1, 1])
    with pytest.raises(sm.InputError, match="guess"):
        violated_inequality(instance, np.nan, np.eye(2), np.eye(2))
    with pytest.raises(sm.InputError, match=r"needs a variable y"):
        cover_cuts(sm.assignment_model(instance), instance, 3)
