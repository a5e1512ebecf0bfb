"""``splitmodel list`` and ``splitmodel guarantee``, which need no instance."""

from collections.abc import Callable
from typing import Annotated, Any

from typer import Argument

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.terminal import (
    number,
    print_facts,
    print_json,
    print_table,
    working,
)
from splitmodel._support import SplitmodelError


def listing(json: o.Json = False) -> None:
    """Show the methods, formulations, operators and solvers."""
    from splitmodel._language import FORMULATIONS, OPERATORS
    from splitmodel._methods.catalogue import METHODS
    from splitmodel._solvers.catalogue import TESTED

    with working():
        sections = {
            registry.kind: {
                n: _or_error(registry.describe, n) for n in registry.names()
            }
            for registry in (METHODS, FORMULATIONS, OPERATORS)
        }
        sections["solver"] = {name: _or_error(_installed, name) for name in TESTED}

    if json:
        print_json({f"{kind}s": entries for kind, entries in sections.items()})
        return
    for kind, entries in sections.items():
        print_table([kind, ""], entries.items(), text_columns=2)
        print()
    print("Another solver's name goes to Pyomo, untested.")


def _installed(name: str) -> str:
    sm.Solver(name)
    return "Installed."


def _or_error(describe: Callable[[str], str], name: str) -> str:
    """One broken plug-in or missing solver must not hide the rest."""
    try:
        return describe(name)
    except SplitmodelError as error:
        return str(error)


def guarantee(
    method: Annotated[str, Argument(metavar="METHOD", help=o.METHOD)],
    json: o.Json = False,
    mode: o.Mode = None,
    alpha: o.Alpha = None,
    beta: o.Beta = None,
    gamma: o.Gamma = None,
    epsilon: o.Epsilon = None,
) -> None:
    """Derive a chain's proven factor, and its best parameters."""
    fixed = o.given(alpha=alpha, beta=beta, gamma=gamma, epsilon=epsilon)
    with working():
        found = sm.guarantee(method, mode=mode, **fixed)
        best = found and found.best()

    if json:
        values = best and {k: float(v) for k, v in best.parameters.items()}
        document = {
            "method": method,
            "factor": found and str(found.factor),
            "conditions": found and list(map(str, found.conditions)),
            "parameters": values,
            "guarantee": best and float(best.factor),
        }
        print_json(document)
    elif found is None or best is None:
        print_facts({"Method": method, "Factor": "None: no theorem covers this chain."})
    else:
        facts = {"Method": method, "Factor": str(found.factor)}
        if found.conditions:
            facts["Provided"] = ", ".join(map(str, found.conditions))
        facts |= {f"Best {k}": _shown(v) for k, v in best.parameters.items()}
        print_facts(facts | {"Best factor": _shown(best.factor)})


def _shown(exact: Any) -> str:
    rounded = number(float(exact))
    return rounded if exact.is_Integer or exact.is_Float else f"{rounded} = {exact}"
