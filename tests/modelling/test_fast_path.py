"""The shortcuts for large models, against the plain Pyomo model solved whole."""

import numpy as np
import pyomo.environ as pyo
import pytest

import splitmodel as sm
from splitmodel._engine import shortlist
from splitmodel._solvers import guards, sifting
from splitmodel._solvers.compiler import compile_model
from splitmodel._solvers.deadline import Deadline
from splitmodel.formulations import LSTStrong
from tests.data import EXAMPLES
from tests.instances import barred


@pytest.fixture
def small_is_large(monkeypatch):
    monkeypatch.setattr(shortlist, "MIN_PAIRS", 1)
    monkeypatch.setattr(sifting, "MIN_COLUMNS", 1)
    monkeypatch.setattr(sifting, "MIN_WIDTH", 1)


def wide(seed):
    rng, shape = np.random.default_rng(seed), (14, 60)
    processing = [
        rng.uniform(1, 100, shape),
        20 * rng.pareto(1.1, 60) * rng.uniform(0.5, 2, shape),
        rng.uniform(1, 100, (14, 1)) + rng.uniform(1, 20, shape),
        rng.integers(0, 9, 60) * np.ones(shape),
    ][seed % 4]
    return sm.Instance(np.where(barred(rng, shape), np.inf, processing), setup=seed % 5)


def plain_optimum(model):
    pyo.SolverFactory("appsi_highs").solve(model)
    return pyo.value(model.objective)


@pytest.mark.slow
@pytest.mark.usefixtures("small_is_large")
@pytest.mark.parametrize("own", [False, True])
def test_the_bound_is_the_threshold_of_the_whole_model(own):
    address = f"{EXAMPLES / 'half_lifted.py'}:half_lifted" if own else "lst-strong"
    formulation = sm.Chain(address).steps[0]
    for seed in range(12):
        instance = wide(seed)
        found = sm.bound(instance, formulation)
        bound = found.lower_bound
        assert found.converged
        assert len(found.model.x) == (instance.setup < bound).sum()
        assert plain_optimum(formulation.model(instance, bound)) == pytest.approx(bound)


@pytest.mark.usefixtures("small_is_large")
def test_sifting_works_on_every_solver(solver):
    model = LSTStrong().model(wide(1), 100)
    solution = sm.Context(sm.Solver(solver)).solve(compile_model(model).program)
    assert solution.bound == pytest.approx(plain_optimum(model))


@pytest.mark.usefixtures("small_is_large")
@pytest.mark.parametrize(
    ("slack", "status"), [(1.001, "optimal"), (0.999, "infeasible")]
)
def test_sifting_finds_the_columns_that_feasibility_needs(slack, status):
    model = LSTStrong().model(wide(2), 300)
    model.makespan.setub(slack * plain_optimum(model))
    assert sm.Context().solve(compile_model(model).program).status == status


@pytest.mark.usefixtures("small_is_large")
def test_sifting_cut_short_keeps_a_valid_bound():
    deadline, highs = Deadline(), sm.Solver()._backend

    class Hurried:
        def solve(self, *arguments):
            found = highs.solve(*arguments)
            deadline.expire()
            return found

    model = LSTStrong().model(wide(2), 300)
    program = compile_model(model).program
    found = guards.solve_guarded(Hurried(), "highs", program, deadline, None, None)
    assert found.status == "stopped"
    assert -np.inf < found.bound < plain_optimum(model) < found.objective


@pytest.mark.usefixtures("small_is_large")
def test_progress_never_shows_the_shortlists_value_as_a_bound():
    seen = []
    bound = sm.bound(wide(1), "lst-strong", progress=seen.append).lower_bound
    assert max(progress.lower for progress in seen) == bound


def test_the_compiler_agrees_with_pyomo_on_every_kind_of_term():
    m = pyo.ConcreteModel()
    m.v = pyo.Var(range(5), bounds=lambda m, k: (-k, 9))
    m.w = pyo.Var(domain=pyo.Binary)
    m.a = pyo.Param(initialize=3, mutable=True)
    m.v[4].fix(2)
    m.named = pyo.Expression(expr=2 * (m.v[0] - m.v[1]) + 1)
    m.rows = pyo.ConstraintList()
    m.rows.add(
        m.v[0] + np.int64(2) * m.v[0] + m.a * m.v[1] - 0.5 * m.w >= m.v[2] / 4 - 7
    )
    m.rows.add(-(m.named + m.v[3]) + m.v[4] * m.v[2] <= m.a - m.v[4])
    m.rows.add(pyo.inequality(1, m.v[1] - m.v[1] + m.v[3] + m.v[4], m.a))
    m.objective = pyo.Objective(expr=m.named + m.v[3] + m.v[4] - m.v[2] - m.w + 5)

    found = sm.Context().solve(compile_model(m).program)
    assert found.objective == pytest.approx(plain_optimum(m))
