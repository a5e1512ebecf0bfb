"""How a name finds a solver, and what is said when it does not."""

import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pyomo.environ as pyo
import pytest

import splitmodel as sm
from splitmodel._solvers import glpk, highs
from splitmodel._solvers.interface import LicenceError
from tests.solvers.fixtures import require
from tests.solvers.programs import SMALL, market_split, solve


@pytest.fixture
def pyomo_name(monkeypatch):
    """Gives Pyomo's own interface to HiGHS another name."""

    def register(name):
        factory = pyo.SolverFactory
        monkeypatch.setitem(factory._cls, name, factory.get_class("highs"))
        return name

    return register


def uninstall(monkeypatch, package, solver):
    monkeypatch.setitem(sys.modules, package, None)
    monkeypatch.delitem(sys.modules, f"splitmodel._solvers.{solver}", raising=False)
    monkeypatch.setenv("PATH", "")


def test_pyomos_names_for_a_solver_work(solver):
    for form in ("{}_direct", "{}_persistent", "{}_direct_v2", "appsi_{}"):
        assert solve(SMALL, form.format(solver)).duals == pytest.approx([3, -1])


@pytest.mark.timeout(120)
def test_another_name_goes_to_pyomo(pyomo_name):
    name = pyomo_name("other")
    programs = SMALL, replace(SMALL, integer=True, offset=1), replace(SMALL, upper=1)
    with ThreadPoolExecutor(3) as pool:
        lp, milp, infeasible = pool.map(lambda each: solve(each, name), programs)
    assert lp.duals == pytest.approx([3, -1])
    assert milp.bound == pytest.approx(10)
    assert infeasible.status == "infeasible"
    assert solve(market_split(), name, seconds=0.1).status == "stopped"


def test_a_plain_name_falls_back_on_the_executable(monkeypatch):
    uninstall(monkeypatch, "cplex", "cplex")
    shell = pyo.SolverFactory.get_class("_cplex_shell")

    def solve_by_shell(self, model, options, **_):
        assert options["mip_tolerances_mipgap"] == 0
        return pyo.SolverFactory("highs").solve(model, load_solutions=False)

    monkeypatch.setattr(shell, "available", lambda *_, **__: True)
    monkeypatch.setattr(shell, "solve", solve_by_shell)
    assert solve(SMALL, "cplex").bound == pytest.approx(9)


def test_an_unknown_solver_is_refused_with_those_that_exist():
    with pytest.raises(sm.InputError, match=r"Did you mean 'glpk'.*highs, glpk, cbc"):
        sm.Solver("glkp")


@pytest.mark.parametrize(
    ("name", "package"),
    [("glpk", "glpk-utils"), ("gurobi", "gurobipy"), ("scip", "pyscipopt")],
)
def test_a_missing_solver_says_how_to_get_it(monkeypatch, name, package):
    uninstall(monkeypatch, package, name)
    with pytest.raises(sm.InputError, match=f"not installed.* install {package}"):
        sm.Solver(name)


def test_a_lapsed_licence_is_named_and_skips_even_in_ci(monkeypatch, cli):
    def lapsed(call):
        raise RuntimeError("License expired 2001-01-01")

    monkeypatch.setattr(glpk, "run", lapsed)
    monkeypatch.setenv("CI", "1")
    with pytest.raises(pytest.skip.Exception, match=r"no valid licence.*expired"):
        require("glpk")
    assert "expired" in cli("list", "--json").json["solvers"]["glpk"]


def test_a_clash_with_ortools_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    monkeypatch.setitem(sys.modules, "ortools", sys)
    with pytest.raises(ImportError, match="after ortools"):
        runpy.run_path(highs.__file__)


def test_exact_under_a_limit_keeps_its_schedule_when_the_licence_refuses(monkeypatch):
    def refuse(*arguments):
        raise LicenceError("The model is too large for the licence.")

    monkeypatch.setattr(sm.Solver, "_solve", refuse)
    instance = sm.Instance([[3, 4, 7], [5, 2, 6]], setup=1, release=[0, 1, 0])
    result = sm.solve(instance, "exact", time_limit=1000)
    assert (result.status, "licence" in result.notes[0]) == ("feasible", True)
    with pytest.raises(sm.SolverError, match="licence"):
        sm.solve(instance, "exact")
