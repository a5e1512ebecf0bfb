"""``splitmodel list``."""

from collections.abc import Callable

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.terminal import print_json, print_table, working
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
