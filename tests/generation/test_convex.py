"""Quadratic rows and semidefinite blocks, against closed forms and enumeration."""

from fractions import Fraction
from itertools import combinations, product

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest

import splitmodel as sm
from splitmodel._solvers import outer
from splitmodel._solvers.quadratic import sum_of_squares

EVEN = sm.Instance([[3, 4, 5], [3, 4, 5]], mode="nonpreemptive")


def variables(count, **arguments):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(count), **arguments)
    return model, list(model.x.values())


def form(matrix, x):
    return sum(float(a) * x[i] * x[j] for (i, j), a in np.ndenumerate(matrix))


def assert_minimum(model, objective, value, solver="highs"):
    model.objective = pyo.Objective(expr=objective)
    found = sm.Context(sm.Solver(solver)).solve_model(model)
    assert found.status == "optimal"
    assert found.bound <= value + 1e-12 * abs(value)
    assert found.bound == pytest.approx(value, rel=1e-5)
    assert found.objective == pytest.approx(value, rel=1e-5)
    assert model.objective() == pytest.approx(found.objective, rel=1e-8)


@pytest.mark.parametrize("expanded", [False, True])
@pytest.mark.parametrize("unit", [1e-3, 1, 1e4])
def test_least_squares_in_free_variables(expanded, unit):
    rng = np.random.default_rng(0)
    a, b = rng.normal(size=(6, 3)), unit * rng.normal(size=6)
    model, x = variables(3)
    linear = [sum(c * v for c, v in zip(row, x, strict=True)) for row in [*a, b @ a]]
    if expanded:
        objective = form(a.T @ a, x) - 2 * linear[-1] + b @ b
    else:
        objective = sum((linear[k] - b[k]) ** 2 for k in range(6))
    assert_minimum(model, objective, np.linalg.lstsq(a, b, rcond=None)[1][0])


def test_a_linear_objective_over_a_ball(solver):
    model, (x, y) = variables(2)
    model.ball = pyo.Constraint(expr=4 - x * x - y**2 >= 0)
    assert_minimum(model, 3 * x + 4 * y, -10, solver)
    assert abs(model.dual[model.ball]) == pytest.approx(5 / 4, rel=1e-2)


def test_a_model_stays_as_written_and_can_be_solved_again():
    model, (x, y) = variables(2, bounds=(0, 5))
    model.total = pyo.Constraint(expr=x + y == 3)
    assert_minimum(model, (x + y) ** 2 - 2 * x * y, 4.5)
    x.fix(1)
    assert sm.Context().solve_model(model).bound == pytest.approx(5)
    assert (model.nvariables(), model.nconstraints()) == (2, 1)


def test_integer_variables():
    model, x = variables(4, domain=pyo.Binary)
    sizes = [3, 5, 6, 11]
    load = sum(size * v for size, v in zip(sizes, x, strict=True))
    best = min((np.dot(sizes, z) - 12.4) ** 2 for z in product([0, 1], repeat=4))
    assert_minimum(model, (load - 12.4) ** 2, best)


def test_an_infeasible_and_an_unbounded_model():
    model, (x, y) = variables(2)
    model.ball = pyo.Constraint(expr=x**2 <= 1)
    model.objective = pyo.Objective(expr=y)
    with pytest.raises(sm.SolverError, match="unbounded"):
        sm.Context().solve_model(model)
    model.objective.expr = x
    model.far = pyo.Constraint(expr=x >= 1.001)
    assert sm.Context().solve_model(model).status == "infeasible"


def test_a_singular_matrix_needs_bounds_only_if_it_is_not_exact():
    model, (x, y) = variables(2)
    model.apart = pyo.Constraint(expr=x - 3 * y >= 2)
    assert_minimum(model, x * x - 6 * x * y + 9 * y * y, 4)
    model.objective.expr = x * x - (6 + 1e-12) * x * y + 9 * y * y
    with pytest.raises(sm.InputError, match=r"up to rounding, and x\[0\] is unbounded"):
        sm.Context().solve_model(model)


@pytest.mark.parametrize("seed", range(10))
def test_factors_never_exceed_a_matrix_that_is_barely_indefinite(seed):
    rng = np.random.default_rng(seed)
    factors = rng.normal(size=(2, 4))
    matrix = factors.T @ factors - 1e-10 * np.eye(4)
    _, x = variables(4, bounds=(-1e3, 1e3))
    linear, roots = sum_of_squares(form(matrix, x), "row")

    flat = 900 * np.linalg.svd(factors)[2][-1]
    for variable, value in zip(x, flat, strict=True):
        variable.value = value
    exact = sum(
        Fraction(a) * Fraction(flat[i]) * Fraction(flat[j])
        for (i, j), a in np.ndenumerate(matrix)
    )
    stated = pyo.value(linear + sum(root**2 for root in roots))
    assert stated <= exact < 0
    assert exact - stated < 1e-8 * matrix.trace() * 1e3**2


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (lambda x, y: x * y <= 1, "not convex"),
        (lambda x, y: x**2 >= 1, "not convex"),
        (lambda x, y: x**2 <= y**2, "not convex"),
        (lambda x, y: x * x + y * y - 2.0001 * x * y <= 1, "not convex"),
        (lambda x, y: 1e12 * x * x - 1e-9 * y * y <= 1, "not convex"),
        (lambda x, y: x**2 == y, "both sides"),
        (lambda x, y: x**3 <= y, "not quadratic"),
        (lambda x, y: 1 / x <= y, "not quadratic"),
        (lambda x, y: pyo.exp(x) ** 2 <= y, "not quadratic"),
        (lambda x, y: np.inf * x**2 <= y, "undefined"),
        (lambda x, y: np.nan * x**2 <= y, "undefined"),
    ],
)
def test_any_other_row_is_refused_by_name(row, message):
    model, x = variables(2, bounds=(0, 1))
    model.odd = pyo.Constraint([7], rule=lambda *_: row(*x))
    model.objective = pyo.Objective(expr=x[0])
    with pytest.raises(sm.InputError, match=rf"odd\[7\] .*{message}"):
        sm.Context().solve_model(model)


def mean_square(instance, guess=None):
    """The mean of the squared loads is at most the makespan times their mean."""
    model = sm.assignment_model(instance)
    loads = [sm.machine_load(model, instance.processing, i) for i in model.machines]
    total = instance.processing.max(axis=0).sum() if guess is None else 2 * guess
    squares = sum(load**2 for load in loads)
    model.squares = pyo.Constraint(expr=squares <= total * model.makespan)
    return model


def test_a_quadratic_row_with_a_guess():
    found = sm.bound(EVEN, lambda of, guess: mean_square(of, guess))
    assert 6 * (1 - 1e-5) <= found.lower_bound <= 6
    assert found.converged
    assert found.solution.loads == pytest.approx([6, 6], rel=1e-2)


def test_a_quadratic_row_with_a_guess_and_no_objective():
    def feasibility(instance, guess):
        model = mean_square(instance, guess)
        model.makespan.fix(guess)
        return model

    assert 6 * (1 - 1e-5) <= sm.bound(EVEN, feasibility).lower_bound <= 6


def test_a_quadratic_row_beside_columns_and_cuts():
    def model_of(instance):
        model = mean_square(instance)
        model.whole = sm.Columns(
            {j: [model.x[0, j], model.x[1, j]] for j in model.jobs},
            lambda j, machine: np.eye(2)[machine],
            lambda j, cost: (int(cost.argmin()), cost.min()),
        )
        first = sm.machine_load(model, instance.processing, 0)
        model.light = sm.Cuts(lambda _: first <= 5, lambda: [0] * (first() > 5 + 1e-9))
        return model

    found = sm.bound(EVEN, model_of)
    assert found.converged
    assert found.lower_bound == pytest.approx((5**2 + 7**2) / 12)


def test_a_cut_must_be_linear():
    def model_of(instance):
        model = sm.assignment_model(instance)
        model.cut = sm.Cuts(lambda _: model.x[0, 0] ** 2 <= 1, lambda: [0])
        return model

    with pytest.raises(sm.InputError, match="A cut is not linear"):
        sm.bound(EVEN, model_of)


def test_a_solver_that_fails_late_leaves_the_best_solution(monkeypatch):
    solve, rounds = sm.Context.solve, iter(range(2))

    def failing(*given, **named):
        if next(rounds, None) is None:
            raise sm.SolverError("The cuts are too close.")
        return solve(*given, **named)

    monkeypatch.setattr(sm.Context, "solve", failing)
    found = sm.bound(EVEN, mean_square)
    assert found.lower_bound <= 6 <= found.solution.horizon
    assert any("too close" in note for note in found.notes)


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_a_written_model_keeps_its_quadratic_row(tmp_path, ending):
    found = sm.bound(EVEN, mean_square)
    assert found.model.squares.body() <= 1e-12
    found.write(path := tmp_path / f"model.{ending}")
    assert {"lp": "^ 2", "mps": "QCMATRIX"}[ending] in path.read_text()


def test_the_least_eigenvalue(solver):
    matrix = np.random.default_rng(0).normal(size=(4, 4))
    matrix += matrix.T
    model, (shift,) = variables(1)
    model.block = sm.Semidefinite(
        [[matrix[i, j] + shift * int(i == j) for j in range(4)] for i in range(4)]
    )
    assert_minimum(model, shift, -np.linalg.eigvalsh(matrix)[0], solver)
    assert np.linalg.eigvalsh(model.block.value)[0] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("unit", [1e-4, 1, 1e4])
def test_the_theta_number_of_the_pentagon(unit):
    """It is √5 (Lovász 1979)."""
    model, x = variables(10)
    matrix = [[0] * 5 for _ in range(5)]
    for i in range(5):
        matrix[i][i] = x[i]
        matrix[i][i - 2] = matrix[i - 2][i] = x[5 + i]
    model.block = sm.Semidefinite(matrix)
    model.trace = pyo.Constraint(expr=sum(x[:5]) == unit)
    assert_minimum(model, -sum(map(sum, matrix)), -np.sqrt(5) * unit)


def test_a_block_whose_first_lp_is_unbounded():
    model, (x, y) = variables(2)
    model.block = sm.Semidefinite([[y, x], [x, 1]])
    assert_minimum(model, y - 60 * x, -900)


@pytest.mark.parametrize("holder", [list, lambda blocks: dict(enumerate(blocks))])
def test_blocks_in_a_list_or_dict(holder):
    model, x = variables(2)
    model.squares = holder(sm.Semidefinite([[x[k], k + 2], [k + 2, 1]]) for k in (0, 1))
    assert_minimum(model, sum(x), 4 + 9)


def two_machines(instance):
    """The loads' difference, squared, is Σ p p Y for the products Y of signs."""
    p, jobs = instance.processing[0], range(instance.num_jobs)
    model = pyo.ConcreteModel()
    model.y = pyo.Var(list(combinations(jobs, 2)))
    y = [[1 if j == k else model.y[min(j, k), max(j, k)] for k in jobs] for j in jobs]
    model.block = sm.Semidefinite(y)
    square = sum(p[j] * p[k] * y[j][k] for j in jobs for k in jobs)
    model.objective = pyo.Objective(expr=p.sum() / 2 + square / (2 * p.sum()))
    return model


def test_a_written_model_has_the_cuts_of_its_blocks(tmp_path):
    found = sm.bound(sm.Instance([1, 2, 7], machines=2, mode=EVEN.mode), two_machines)
    assert found.lower_bound == pytest.approx(5 + 16 / 20)
    found.write(tmp_path / "model.lp")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(found.lower_bound)


def test_a_block_with_a_guess():
    def model_of(instance, guess):
        model = sm.assignment_model(instance)
        a, b = (sm.machine_load(model, instance.processing, i) for i in (0, 1))
        matrix = [[2 * model.makespan, a, b], [a, guess, 0], [b, 0, guess]]
        model.block = sm.Semidefinite(matrix)
        return model

    assert 6 * (1 - 1e-5) <= sm.bound(EVEN, model_of).lower_bound <= 6


def test_too_few_rounds_leave_a_valid_bound_and_a_note(monkeypatch):
    monkeypatch.setattr(outer, "MOST_ROUNDS", 1)
    found = sm.bound(EVEN, two_machines)
    assert found.lower_bound <= 6
    assert not found.converged
    assert any("rounds of cuts" in note for note in found.notes)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (lambda x, y: [[x, y]], "square"),
        (lambda x, y: x, "square"),
        (lambda x, y: [[x, y], [0, x]], r"model.block is not symmetric"),
        (lambda x, y: [[x, 1], [2, x]], r"\[0\]\[1\] and \[1\]\[0\]"),
        (lambda x, y: [[x, 0], [0, x * y]], r"\[1\]\[1\] of model.block is not linear"),
        (lambda x, y: [[x, np.nan], [np.nan, y]], r"\[0\]\[1\] .* undefined"),
        (lambda x, y: [[x, None], [None, y]], "number"),
    ],
)
def test_a_bad_block_gets_a_message(matrix, message):
    def model_of(instance):
        model, x = variables(2)
        model.objective = pyo.Objective(expr=x[0])
        model.block = sm.Semidefinite(matrix(*x))
        return model

    with pytest.raises(sm.InputError, match=message):
        sm.bound(EVEN, model_of)
