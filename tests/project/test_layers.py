"""The layers of docs/architecture.md, checked on the imports."""

import ast
import subprocess
import sys

import pytest

import splitmodel as sm
from tests.data import ROOT

BELOW = {"_problem": set()}
BELOW["_solvers"] = {"_problem"}
BELOW["_modelling"] = {"_problem", "_solvers"}
BELOW["formulations"] = BELOW["rounding"] = BELOW["_modelling"] | {"_modelling"}
BELOW["_algorithms"] = BELOW["_modelling"] | {"_modelling"}
BELOW["improvement"] = BELOW["_algorithms"] | {"_algorithms"}
BELOW["_methods"] = BELOW["improvement"] | {"improvement", "formulations", "rounding"}
BELOW["_studies"] = BELOW["_methods"] | {"_methods"}
BELOW["_files"] = BELOW["_plots"] = BELOW["_studies"] | {"_studies"}
BELOW["_cli"] = BELOW["_files"] | {"_files", "_plots"}


def imports(layer):
    """Yields each file of a layer with each dotted name that it imports."""
    folder = ROOT / layer if (ROOT / layer).is_dir() else ROOT / "splitmodel" / layer
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((path.name, prefix + alias.name) for alias in node.names)


def layer_of(name):
    part = f"{name}._cli".split(".")[1]  # The whole package counts as the top layer.
    if part in BELOW:
        return part
    found = getattr(sm, part)
    return getattr(found, "__module__", "splitmodel._cli").split(".")[1]


def test_each_subpackage_is_a_layer():
    folders = {path.parent.name for path in ROOT.glob("splitmodel/*/__init__.py")}
    assert folders <= set(BELOW)


@pytest.mark.parametrize("layer", BELOW)
def test_a_layer_imports_only_those_below_it(layer):
    for file, name in imports(layer):
        if name.startswith("splitmodel"):
            assert layer_of(name) in BELOW[layer] | {layer}, f"{file} imports {name}"


@pytest.mark.parametrize("layer", ["formulations", "rounding"])
def test_built_in_steps_use_only_what_users_can(layer):
    for file, name in imports(layer):
        assert not name.startswith("splitmodel._"), f"{file} imports {name}"


@pytest.mark.parametrize("layer", ["_problem", "rounding"])
def test_data_and_operators_know_no_pyomo(layer):
    assert [file for file, name in imports(layer) if name.startswith("pyomo")] == []


@pytest.mark.parametrize("layer", sorted(set(BELOW) - {"_solvers"}))
def test_one_layer_talks_to_solvers(layer):
    for file, name in imports(layer):
        assert not name.startswith(("highspy", "pyscipopt", "pyomo.opt")), file


@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        ("import splitmodel._cli.main", {"numpy", "pyomo", "scipy"}),
        (
            "sm.solve(sm.Instance([[1, 2], [2, 1]]), 'lst-strong')",
            {"sympy", "matplotlib"},
        ),
    ],
)
def test_heavy_libraries_load_only_when_needed(code, heavy):
    program = f"import sys, splitmodel as sm; {code}; print(*sys.modules)"
    loaded = subprocess.check_output(
        [sys.executable, "-c", program], cwd=ROOT, text=True
    )
    assert heavy.isdisjoint(loaded.split())
