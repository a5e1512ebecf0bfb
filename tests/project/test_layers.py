"""The layers of docs/architecture.md, checked on the imports."""

import ast
import graphlib
import re
import subprocess
import sys
from functools import cache

import pytest

from tests.data import ROOT

# From the lowest. The folders of one row do not import each other.
ROWS = [
    re.findall(r"`(?:splitmodel/)?(\w+)", line.split("|")[1])
    for line in (ROOT / "docs" / "architecture.md").read_text("utf-8").splitlines()
    if line.startswith("| `")
]
RANK = {layer: rank for rank, row in enumerate(ROWS) for layer in row}
MODULES = {
    ".".join(("splitmodel", *path.relative_to(ROOT).with_suffix("").parts))
    .replace("splitmodel.splitmodel", "splitmodel")
    .removesuffix(".__init__"): path
    for folder in ("splitmodel", "formulations", "rounding")
    for path in (ROOT / folder).rglob("*.py")
}


def statements(node):
    """Yields all that runs, within functions too, but not what only mypy sees."""
    for child in ast.iter_child_nodes(node):
        if not (
            isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"
        ):
            yield child
            yield from statements(child)


@cache
def imports(module):
    """Lists each dotted name that a module imports."""
    return [
        f"{node.module}.{alias.name}"
        if isinstance(node, ast.ImportFrom)
        else alias.name
        for node in statements(ast.parse(MODULES[module].read_text("utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    ]


def home(name):
    """Returns the module that an imported name of the project comes from."""
    if name in MODULES:
        return name
    package, _, attribute = name.rpartition(".")
    if MODULES[package].with_suffix(".pyi").exists():
        found = getattr(__import__(package, fromlist=[attribute]), attribute)
        return getattr(found, "__module__", package)
    return package


def layer_of(module):
    return f"{module}._cli".split(".")[1]  # The whole package counts as the top layer.


def own_imports(module):
    return {home(name) for name in imports(module) if name.startswith("splitmodel")}


def in_layers(*layers):
    return [module for module in MODULES if layer_of(module) in layers]


def test_each_subpackage_is_a_layer():
    assert {layer_of(module) for module in MODULES} - {"__main__"} == set(RANK)


@pytest.mark.parametrize("layer", RANK)
def test_a_layer_imports_only_those_below_it(layer):
    for module in in_layers(layer):
        for other in map(layer_of, own_imports(module) - {"splitmodel"}):
            assert other == layer or RANK[other] < RANK[layer], f"{module}: {other}"


def test_only_the_top_layer_imports_the_whole_package():
    users = {layer_of(m) for m in MODULES if "splitmodel" in own_imports(m)}
    assert users <= {*ROWS[-1]}


def test_no_imports_form_a_circle():
    graphlib.TopologicalSorter({m: own_imports(m) for m in MODULES}).prepare()


def test_built_in_steps_use_only_what_users_can():
    for module in in_layers("formulations", "rounding"):
        assert not [n for n in imports(module) if n.startswith("splitmodel._")], module


def test_data_and_operators_know_no_pyomo():
    for module in in_layers("_support", "_problem", "rounding"):
        assert not [n for n in imports(module) if n.startswith("pyomo")], module


def test_one_layer_talks_to_solvers():
    solvers = "highspy", "pyscipopt", "gurobipy", "cplex", "xpress", "pyomo.opt"
    for module in in_layers(*set(RANK) - {"_solvers"}):
        assert not [n for n in imports(module) if n.startswith(solvers)], module


def test_no_code_compares_an_objective_with_a_name():
    for module, path in MODULES.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Compare):
                text = ast.unparse(node)
                named = re.search("'makespan'|'weighted-|MAKESPAN|WEIGHTED_", text)
                assert not (named and "objective" in text), f"{module}: {text}"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        ("import splitmodel._cli.main", {"numpy", "pyomo", "scipy"}),
        (
            "sm.solve(sm.Instance([[1, 2], [2, 1]]), 'lst-strong')",
            {"sympy", "matplotlib"},
        ),
        ("sm.solve(sm.Instance([1, 2], machines=2), 'batch-jump')", {"pyomo.core"}),
    ],
)
def test_heavy_libraries_load_only_when_needed(code, heavy):
    program = f"import sys, splitmodel as sm; {code}; print(*sys.modules)"
    loaded = subprocess.check_output(
        [sys.executable, "-c", program], cwd=ROOT, text=True
    )
    assert heavy.isdisjoint(loaded.split())
