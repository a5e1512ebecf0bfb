"""What every tested solver must do."""

import itertools
import os
import pickle
import signal
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import splitmodel as sm
from splitmodel._solvers import watching
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.program import Program
from tests.solvers.fixtures import require
from tests.solvers.programs import SMALL, market_split, solve

HARMLESS = {
    "highs": {"random_seed": 3},
    "glpk": {"pcost": None},
    "cbc": {"cuts": "off"},
    "scip": {"randomization/randomseedshift": 3},
    "gurobi": {"Seed": 3},
    "cplex": {"mip.strategy.nodeselect": 0},
    "xpress": {"RANDOMSEED": 3},
}
GAP = {
    "highs": "mip_rel_gap",
    "glpk": "mipgap",
    "cbc": "ratioGap",
    "scip": "limits/gap",
    "gurobi": "mipgap",
    "cplex": "mip.tolerances.mipgap",
    "xpress": "miprelstop",
}
TIME_LIMIT = {
    "highs": "time_limit",
    "glpk": "tmlim",
    "cbc": "sec",
    "scip": "limits/time",
    "gurobi": "TimeLimit",
    "cplex": "timelimit",
    "xpress": "timelimit",
}


def covering(seed, spread):
    """Returns a covering MILP with costs near 1, and its optimum by enumeration."""
    rng = np.random.default_rng(seed)
    matrix, cost = rng.integers(1, 50, (4, 12)), 1 + spread * rng.random(12)
    need = matrix.sum(axis=1) // 2
    points = np.array(list(itertools.product([0, 1], repeat=12)))
    best = (points @ cost)[(points @ matrix.T >= need).all(axis=1)].min()
    return Program(
        matrix=matrix, cost=cost, row_lower=need, upper=1, integer=True
    ), best


def endless():
    """A MILP that no solver finishes, whose relaxation has the value 7 + 5."""
    split = market_split()
    return Program(
        matrix=sparse.block_diag([split.matrix, [[1]]]),
        cost=np.append(split.cost, 1),
        offset=5,
        row_lower=np.append(split.row_lower, 7),
        row_upper=np.append(split.row_upper, np.inf),
        upper=np.append(split.upper, np.inf),
        integer=np.append(split.integer, False),
    )


def test_duals_have_one_sign_and_outlive_the_next_solve(solver):
    context = sm.Context(sm.Solver(solver))
    first = context.solve(SMALL)
    assert context.solve(replace(SMALL, cost=[7, 1])).objective == pytest.approx(4)
    assert first.duals == pytest.approx([3, -1])
    assert 9 - 1e-6 < first.bound <= 9


def test_every_kind_of_row_and_bound_is_understood(solver):
    """The rows are an equation, two ranges, a free row and an empty one."""
    program = Program(
        matrix=np.diag([1, 1, 1, 1, 0, 0])[:5],
        cost=[1, 2, -3, -1, 1, 0],
        offset=100,
        row_lower=[-2, -4, 1, -np.inf, -1],
        row_upper=[-2, 9, 5, np.inf, 1],
        lower=[-np.inf, -np.inf, 0, -np.inf, -6, 2],
        upper=[np.inf, 3, np.inf, -1, np.inf, 2],
    )
    assert solve(program, solver).duals == pytest.approx([1, 2, -3, 0, 0])
    for integer in (False, True):
        found = solve(replace(program, integer=integer), solver)
        assert found.values == pytest.approx([-2, -4, 5, -1, -6, 2])
        assert found.bound == pytest.approx(70)


def test_a_program_needs_no_rows(solver):
    program = Program(matrix=np.zeros((0, 2)), cost=[1, -1], upper=2.5, offset=9)
    assert solve(program, solver).bound == pytest.approx(6.5)
    assert solve(replace(program, integer=True), solver).bound == pytest.approx(7)


@pytest.mark.parametrize("integer", [False, True])
def test_infeasibility_is_a_status(solver, integer):
    program = replace(SMALL, upper=[9, 0.5], integer=integer)
    assert solve(program, solver).status == "infeasible"


def test_a_milp_may_be_infeasible_where_its_relaxation_is_not(solver):
    odd = Program(
        matrix=[[2, 2]], cost=[1, 1], row_lower=3, row_upper=3, upper=9, integer=True
    )
    assert solve(odd, solver).status == "infeasible"


def test_an_unbounded_model_is_an_error(solver):
    with pytest.raises(sm.SolverError, match="unbounded"):
        solve(replace(SMALL, cost=[1, -1]), solver)


@pytest.mark.parametrize("presolve", [True, False])
def test_the_gap_is_zero(solver, presolve):
    """All good points are within the usual gap of 1e-4."""
    for seed in range(3):
        program, best = covering(seed, spread=2e-4)
        found = solve(replace(program, presolve=presolve), solver)
        assert found.status == "optimal"
        assert [found.bound, found.objective] == pytest.approx([best] * 2, rel=2e-7)


def test_a_start_does_not_end_the_search(solver):
    program, best = covering(0, spread=1)
    found = sm.Context(sm.Solver(solver)).solve(program, start=np.ones(12))
    assert found.bound == pytest.approx(best)


def test_an_option_keeps_the_proof(solver):
    program, best = covering(0, spread=1)
    assert solve(program, solver, **HARMLESS[solver]).bound == pytest.approx(best)


def test_a_users_gap_leaves_the_bound_valid(solver):
    for seed in range(5):
        program, best = covering(seed, spread=1)
        found = solve(program, solver, **{GAP[solver]: 0.3})
        assert 0.6 * best < found.bound <= best * (1 + 1e-9)


@pytest.mark.timeout(60)
def test_the_time_limit_stops_a_milp_which_keeps_its_bound(solver):
    for seconds in (0.3, 2, 10):  # A busy machine may need longer for a first bound.
        found = solve(endless(), solver, seconds)
        assert found.status == "stopped"
        if found.bound > 5:
            break
    assert found.bound == pytest.approx(12)
    assert solve(SMALL, solver, seconds=0).status == "stopped"


@pytest.mark.timeout(60)
def test_the_solvers_own_time_limit_holds_under_a_later_deadline(solver):
    assert (
        solve(endless(), solver, 600, **{TIME_LIMIT[solver]: 0.05}).status == "stopped"
    )


@pytest.mark.timeout(60)
def test_an_interruption_stops_a_milp(solver):
    context = sm.Context(sm.Solver(solver), Deadline())
    threading.Timer(0.1, context.deadline.expire).start()
    assert context.solve(endless()).status == "stopped"


@pytest.mark.timeout(60)
def test_ctrl_c_reaches_the_caller(solver, monkeypatch):
    """It is pressed once the solver has been running for a few polls."""
    polls, reclaim = itertools.count(), watching._reclaim_ctrl_c

    def press_later():
        reclaim()
        if next(polls) == 4:
            os.kill(os.getpid(), signal.SIGINT)

    context = sm.Context(sm.Solver(solver))
    monkeypatch.setattr(watching, "_reclaim_ctrl_c", press_later)
    with pytest.raises(KeyboardInterrupt):
        context.solve(endless())


def test_an_unknown_option_is_named(solver):
    with pytest.raises(sm.InputError, match="option 'presolv_x'"):
        sm.Solver(solver, {**HARMLESS[solver], "presolv_x": 1})


def test_a_bad_value_is_refused_by_its_option(solver):
    with pytest.raises(sm.InputError, match=f"option '{GAP[solver]}'"):
        sm.Solver(solver, {GAP[solver]: "often"})


@pytest.mark.timeout(120)
def test_threads_share_a_solver(solver):
    context = sm.Context(sm.Solver(solver))
    programs, optima = zip(
        *(covering(seed, spread=1) for seed in range(4)), strict=True
    )
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(context.solve, [*programs, SMALL] * 2)
        assert [each.bound for each in found] == pytest.approx([*optima, 9] * 2)


def test_a_solver_can_be_sent_to_another_process(solver):
    copy = pickle.loads(pickle.dumps(sm.Solver(solver, HARMLESS[solver])))
    assert sm.Context(copy).solve(SMALL).bound == pytest.approx(9)


def test_nothing_is_printed_or_left_behind(solver, tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    solve(SMALL, solver)
    solve(endless(), solver, seconds=0.05)
    assert list(tmp_path.iterdir()) == []
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["gurobi", "cplex", "xpress"])
def test_a_model_beyond_the_licence_is_refused_with_the_cause(name):
    program = Program(matrix=sparse.eye_array(6000), cost=1, row_lower=1)
    try:
        found = solve(program, require(name))
    except sm.SolverError as error:
        found = str(error)
        assert "6,000 variables" in found
        assert f"{name}'s size-limited licence" in found
    else:  # A full licence.
        assert found.bound == pytest.approx(6000)
