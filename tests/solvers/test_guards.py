"""The ways in which solvers mislead, each against its guard."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import linprog

import splitmodel as sm
from splitmodel._solvers.compiler import compile_model
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.duality import proven_bound
from splitmodel._solvers.guards import solve_guarded
from splitmodel._solvers.program import Program, Solution
from tests import oracles
from tests.solvers.programs import SMALL, market_split, solve


class Canned:
    def __init__(self, *answers):
        self.answers = iter(answers)

    def solve(self, *_):
        return next(self.answers)


@pytest.mark.parametrize("huge", [1e6, 1e9, 1e12, 1e15, 1e30])
def test_a_huge_time_acts_as_a_barred_pair(solver, huge):
    instance = sm.Instance([[4, huge, 3], [huge, 5, 6], [huge] * 3], setup=1)
    barred = sm.Instance([[4, None, 3], [None, 5, 6]], setup=1)
    for formulation in ("lst", "lst-strong"):
        expected = sm.bound(barred, formulation).lower_bound
        found = sm.bound(instance, formulation, solver=solver)
        assert found.lower_bound == pytest.approx(expected, rel=1e-4)
    assert sm.solve(instance, "exact", solver=solver).value == pytest.approx(
        oracles.split_makespan(barred), rel=1e-4
    )


@pytest.mark.parametrize("bad", [np.inf, np.nan])
def test_an_undefined_coefficient_is_refused_by_its_constraint(bad):
    model = sm.assignment_model(sm.Instance([[1.0]]))
    model.capacity = pyo.Constraint(expr=model.x[0, 0] * bad <= model.makespan)
    with pytest.raises(sm.InputError, match=r"Constraint capacity .* undefined"):
        compile_model(model)


def own_model(domain, most):
    """The assignment model as a user may write it: own names, and chained loads."""

    def formulation(instance):
        p = instance.processing
        machines, jobs = map(range, p.shape)
        m = pyo.ConcreteModel()
        m.x, m.L = pyo.Var(machines, jobs, domain=domain), pyo.Var(machines)
        m.C = pyo.Var(bounds=(0, most))
        m.rows = pyo.ConstraintList()
        for j in jobs:
            m.rows.add(sum(m.x[:, j]) == 1)
        for i in machines:
            m.rows.add(m.L[i] == sum(p[i, j] * m.x[i, j] for j in jobs))
            m.rows.add(m.L[i] <= m.C)
        m.objective = pyo.Objective(expr=m.C)
        return m

    return formulation


@pytest.mark.parametrize(("unit", "most"), [(1, 1e9), (1e-7, None), (1e11, None)])
def test_a_users_own_variables_are_scaled_by_their_rows(solver, unit, most):
    small = sm.Instance([[1, 22, 2, 9, 15], [15, 4, 29, 22, 28]], mode="nonpreemptive")
    instance = small.replace(processing=small.processing * unit)
    for domain, expected in (
        (pyo.Binary, oracles.nonpreemptive_makespan(small)),
        (pyo.NonNegativeReals, oracles.top_load(small.processing, small.allowed)),
    ):
        found = sm.bound(instance, own_model(domain, most), solver=solver)
        assert found.lower_bound / unit == pytest.approx(expected)


def test_a_huge_integer_variable_is_refused():
    with pytest.raises(sm.SolverError, match="integer variable"):
        solve(
            replace(
                SMALL, row_lower=[4e11, -np.inf], row_upper=[np.inf, 3e11], integer=True
            )
        )


def test_a_point_that_breaks_its_rows_is_refused():
    liar = Canned(Solution("optimal", np.zeros(2), duals=np.zeros(2)))
    with pytest.raises(sm.SolverError, match="breaks the model's constraints"):
        solve_guarded(liar, "liar", SMALL, Deadline(), None, None)


def test_a_false_infeasibility_proves_nothing():
    class Denier:
        def solve(self, program, *arguments):
            if len(program.cost) == 2:
                return Solution("infeasible")
            return sm.Solver()._backend.solve(program, *arguments)

    solution = solve_guarded(Denier(), "denier", SMALL, Deadline(), None, None)
    assert (solution.status, solution.bound) == ("undecided", -np.inf)


def test_the_bound_holds_for_any_duals():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        matrix, cost = rng.uniform(0, 1, (3, 5)), rng.uniform(0.1, 1, 5)
        best = linprog(cost, -matrix, -np.ones(3))
        program = Program(matrix=matrix, cost=cost, row_lower=1)
        duals = best.ineqlin.marginals + rng.normal(0, 10.0 ** -(seed % 9), 3)
        bound, _ = proven_bound(program, best.x + rng.random(5) * (seed % 2), duals)
        assert best.fun - 1e3 * 10.0 ** -(seed % 9) < bound <= best.fun


def test_an_unfinished_interior_point_is_no_solution():
    """It uses every pair a little, and would be rounded into countless pieces."""
    instance = sm.generate("uniform", machines=4, jobs=12)
    program = compile_model(sm.bound(instance, "lst").model).program
    options = ({"solver": "ipm", "ipm_iteration_limit": k} for k in range(1, 30))
    found = [sm.Solver("highs", each)._solve(program, Deadline()) for each in options]
    assert {(each.status, each.values is None) for each in found} == {
        ("stopped", True),
        ("optimal", False),
    }


def test_a_time_limit_does_not_outlive_its_run():
    highs = sm.Solver()
    sm.Context(highs, Deadline(0.05)).solve(market_split())
    assert sm.Context(highs).solve(market_split(2)).status == "optimal"


def test_the_thread_count_may_change():
    for threads in (1, 2, 1):
        assert solve(market_split(2), threads=threads).status == "optimal"


def test_options_reach_the_solver():
    assert solve(market_split(), mip_max_nodes=1).status == "stopped"
    with pytest.raises(sm.InputError, match="cannot be 'often'"):
        sm.Solver("highs", {"presolve": "often"})


def test_solving_from_a_basis_equals_solving_afresh():
    context = sm.Context()
    grown = Program(
        matrix=[[1, 1, 1], [1, 0, 0], [0, 0, 1]],
        cost=[2, 3, 1],
        row_lower=[4, -np.inf, -np.inf],
        row_upper=[np.inf, 3, 2],
    )
    warm = context.solve(grown, basis=context.solve(SMALL).basis)
    assert warm.objective == context.solve(grown).objective == 6


def test_a_model_is_resolved_as_it_now_stands():
    model = sm.assignment_model(sm.Instance([[2], [6]]))
    model.load = pyo.Constraint(
        expr=2 * model.x[0, 0] + 6 * model.x[1, 0] <= model.makespan
    )
    model.x[0, 0].fix(0)
    assert solve(compile_model(model).program).objective == pytest.approx(6)
    model.x[0, 0].unfix()
    assert solve(compile_model(model).program).objective == pytest.approx(2)
