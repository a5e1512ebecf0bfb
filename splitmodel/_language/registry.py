"""Names for formulations, operators and methods."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from typing import Any, NamedTuple

from splitmodel._support import InputError, unknown
from splitmodel._support.loading import load_object

# The names of the first release. A user's own entry wins over any later built-in one.
RESERVED = frozenset(
    """
    auto batch-bisect batch-jump batch-wrap clp decompose drop-setups dyer-wolsey
    equal-split exact fixed-machines greedy-split hssw improve lawler-labetoulle
    ll-rounding lst lst-restricted lst-strong machine-clp move-and-swap pseudoforest
    pseudotree rebalance reduced-milp resequence restricted sequence shmoys-tardos
    split-interval split-orders truncate two-machines uniform-orders uniform-spt
    """.split()  # noqa: SIM905
)


class BuiltIn(NamedTuple):
    """Where an entry is, as ``module:name``. By default its module describes it."""

    address: str
    description: str = ""


class Registry:
    """Finds things of one kind by name. An unknown or duplicate name is an error.

    A name is built in, comes from the entry point group ``splitmodel.<kind>s``, or is
    given to ``add``. ``file.py:name`` and ``module:name`` need no registration.
    """

    def __init__(self, kind: str, built_in: Mapping[str, BuiltIn]) -> None:
        self.kind, self._built_in = kind, built_in
        self._added: dict[str, tuple[Any, str]] = {}

    def add(self, name: str, entry: Any, origin: str) -> None:
        """Registers an entry. Its own ``origin`` may redefine it, as notebooks do."""
        if not isinstance(name, str) or not name or set(name) & set(":> "):
            raise InputError(
                f"A {self.kind} cannot be named {name!r:.40}. Give a name such as "
                f'"my-{self.kind}", without spaces, ":" or ">".'
            )
        redefined = name in self._added and self._added[name][1] != origin
        modules = {point.module for point in self._installed.get(name, [])}
        foreign = modules and not any(_related(origin, module) for module in modules)
        if (name in self._built_in and name in RESERVED) or redefined or foreign:
            raise InputError(f"The {self.kind} name {name!r} is taken. Choose another.")
        self._added[name] = entry, origin

    def names(self) -> list[str]:
        return sorted({*self._built_in, *self._installed, *self._added})

    def get(self, name: str) -> Any:
        if ":" in name:
            return load_object(name)

        loaders: list[Callable[[], Any]] = [
            partial(load_object, point.value) for point in self._installed.get(name, [])
        ]
        if self._means_built_in(name):
            loaders.append(partial(pkgutil.resolve_name, self._built_in[name].address))
        if len(loaders) > 1:
            package = self._installed[name][-1].module
            raise InputError(
                f"The {self.kind} name {name!r} is defined twice, once by {package}. "
                "Rename it there, or uninstall that package."
            )
        if name in self._added:
            return self._added[name][0]
        if not loaders:
            raise unknown(self.kind, name, self.names())
        return loaders[0]()

    def describe(self, name: str) -> str:
        """Returns the first line of an entry's documentation."""
        if self._means_built_in(name):
            address, description = self._built_in[name]
            text = description or import_module(address.partition(":")[0]).__doc__
        else:
            text = self.get(name).__doc__
        return inspect.cleandoc(text or "").partition("\n")[0]

    def _means_built_in(self, name: str) -> bool:
        own = name in self._added or name in self._installed
        return name in self._built_in and (name in RESERVED or not own)

    @cached_property
    def _installed(self) -> dict[str, list[EntryPoint]]:
        found: dict[str, list[EntryPoint]] = {}
        for point in entry_points(group=f"splitmodel.{self.kind}s"):
            found.setdefault(point.name, []).append(point)
        return found


def _related(origin: str, module: str) -> bool:
    return origin.partition(".")[0] == module.partition(".")[0]


def _by_files(kind: str, *packages: str) -> dict[str, BuiltIn]:
    """Lists the attribute ``kind`` of each public module, under its name."""
    return {
        module.name.replace("_", "-"): BuiltIn(f"{package}.{module.name}:{kind}")
        for package in packages
        for module in pkgutil.iter_modules(import_module(package).__path__)
        if module.name[0] != "_"
    }


_SHERALI_ADAMS = BuiltIn(
    "splitmodel._language.lifting:SheraliAdams",
    "Lifts a linear formulation to a stronger one (Sherali and Adams 1990).",
)
FORMULATIONS = Registry(
    "formulation", _by_files("formulation", "splitmodel.formulations")
)
OPERATORS = Registry(
    "operator",
    _by_files("operator", "splitmodel.rounding", "splitmodel.improvement")
    | {"sherali-adams": _SHERALI_ADAMS},
)
