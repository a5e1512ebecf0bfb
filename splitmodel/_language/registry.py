"""Names for formulations, operators and methods."""

import inspect
import pkgutil
from collections.abc import Callable
from functools import cached_property, partial
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from splitmodel._support.errors import InputError, unknown
from splitmodel._support.loading import load_object


class Registry:
    """Finds things of one kind by name. An unknown or duplicate name is an error.

    A name comes from one of three places: a public module of a built-in package,
    whose attribute ``kind`` is the entry; the entry point group ``splitmodel.<kind>s``;
    or a call of ``add``. ``file.py:name`` and ``module:name`` need no registration.
    """

    def __init__(self, kind: str, *packages: str) -> None:
        self.kind = kind
        self._packages = packages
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
        if name in self._built_in or redefined or foreign:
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
        if name in self._built_in:
            loaders.append(lambda: getattr(self._module(name), self.kind))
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
        documented = self._module(name) if name in self._built_in else self.get(name)
        return inspect.cleandoc(documented.__doc__ or "").partition("\n")[0]

    def _module(self, name: str) -> Any:
        return import_module(self._built_in[name])

    @cached_property
    def _built_in(self) -> dict[str, str]:
        return {
            module.name.replace("_", "-"): f"{package}.{module.name}"
            for package in self._packages
            for module in pkgutil.iter_modules(import_module(package).__path__)
            if module.name[0] != "_"
        }

    @cached_property
    def _installed(self) -> dict[str, list[EntryPoint]]:
        found: dict[str, list[EntryPoint]] = {}
        for point in entry_points(group=f"splitmodel.{self.kind}s"):
            found.setdefault(point.name, []).append(point)
        return found


def _related(origin: str, module: str) -> bool:
    return origin.partition(".")[0] == module.partition(".")[0]


FORMULATIONS = Registry("formulation", "splitmodel.formulations")
OPERATORS = Registry("operator", "splitmodel.rounding", "splitmodel.improvement")
METHODS = Registry("method", "splitmodel._methods.named")
