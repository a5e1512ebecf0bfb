"""A formulation's rows, from its model function run on other numbers than floats."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple, NoReturn

import numpy as np
import pyomo.core as pyo
from pyomo.common.numeric_types import RegisterNumericType
from pyomo.repn import generate_standard_repn

from splitmodel._engine.generation.components import (
    Columns,
    Cuts,
    attached,
    is_generated,
)
from splitmodel._language import GuessFormulation
from splitmodel._problem import Instance, frozen
from splitmodel._solvers.compiler import as_row, objective_of
from splitmodel._solvers.nonlinear import semidefinite_blocks


class Inexact(Exception):
    """The model function does something that only floats can do."""


class Generated(Inexact):
    """The model's rows are only a part of the relaxation."""


class LPRow(NamedTuple):
    """lower ≤ constant + Σ coefficient · variable ≤ upper. ``None`` is no limit."""

    name: object
    terms: dict[str, Any]
    lower: Any = None
    upper: Any = None
    constant: Any = 0

    def at(self, point: Mapping[str, Any]) -> Any:
        """Returns the row's value. A variable that the point leaves out is 0."""
        return self.constant + sum(a * point.get(v, 0) for v, a in self.terms.items())


Matrix = list[list[LPRow]]


@dataclass
class Linear:
    """A linear model whose variables go by name. Each has its bounds in ``bounds``.

    ``products`` has the further terms of quadratic rows, by the name of the row.
    ``matrices`` must be positive semidefinite.
    """

    objective: LPRow
    rows: list[LPRow] = field(default_factory=list)
    bounds: dict[str, tuple[Any, Any]] = field(default_factory=dict)
    integers: set[str] = field(default_factory=set)
    products: dict[object, dict[tuple[str, str], Any]] = field(default_factory=dict)
    matrices: dict[str, Matrix] = field(default_factory=dict)


def _apply(
    _: object, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any
) -> Any:
    arrays = [np.asarray(given) for given in inputs]
    if ufunc in (np.isfinite, np.isinf, np.isnan):
        floats = [v if isinstance(v, float) else 0.0 for v in arrays[0].flat]
        arrays = [np.reshape(floats, arrays[0].shape)]
    if "out" in options:
        options["out"] = tuple(map(np.asarray, options["out"]))
        if options["out"][0].dtype.kind == "f":
            raise Inexact("it stores a result in an array of floats")
    return _as_table(getattr(ufunc, method)(*arrays, **options))


def _as_table(result: Any) -> Any:
    objects = isinstance(result, np.ndarray) and result.dtype == object
    return result.view(ScalarArray) if objects else result


class ScalarArray(np.ndarray):
    """An array of scalars and infinities, on which ``np.isfinite`` works."""

    __array_ufunc__ = _apply

    def __array_function__(self, *call: Any) -> Any:
        return _as_table(super().__array_function__(*call))


class Scalar:
    """A number that NumPy and Pyomo accept, and that never turns into a float."""

    __slots__ = ()
    __array_ufunc__ = _apply

    def __init_subclass__(cls) -> None:
        RegisterNumericType(cls)

    def __float__(self) -> NoReturn:
        raise Inexact("it converts a time to a float")


class Recast(Instance):
    """An instance with ``Scalar`` times. Those not given come from ``number``."""

    def __init__(self, instance: Instance, number: Any, **tables: Any) -> None:
        vars(self).update(vars(instance), _number=number, _recast=tables)

    def _table(self, name: str) -> Any:
        if name not in self._recast:
            floats = getattr(super(), name)
            cells = [v if v == np.inf else self._number(v) for v in floats.flat]
            self._recast[name] = np.array(cells, object).reshape(floats.shape)
        return frozen(self._recast[name].view(ScalarArray))

    def replace(self, **changes: Any) -> Instance:
        return Recast(super().replace(**changes), self._number)

    _number: Any
    _recast: dict[str, Any]
    processing = property(lambda self: self._table("processing"))
    setup = property(lambda self: self._table("setup"))
    release = property(lambda self: self._table("release"))
    family_setup = property(lambda self: self._table("family_setup"))


@contextmanager
def _unlogged() -> Iterator[None]:
    """Keeps Pyomo from logging the errors that it raises as well."""
    log = logging.getLogger("pyomo.core")
    was_disabled, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = was_disabled


def evaluate(
    formulation: Any, instance: Instance, guess: Any, convex: bool = False
) -> Linear:
    """Builds the Pyomo model, and returns its rows with their numbers as they are.

    Quadratic terms and semidefinite blocks are refused, unless ``convex``.
    """
    arguments = [guess] if isinstance(formulation, GuessFormulation) else []
    with np.errstate(all="ignore"), _unlogged():
        model = formulation.model(instance, *arguments)
    objective = objective_of(model)
    columns, cuts = attached(model, Columns), attached(model, Cuts)
    if columns or cuts or (not convex and is_generated(model)):
        raise Generated("it generates its columns or cuts")

    names: dict[int, str] = {}
    linear = Linear(LPRow("objective", {}))

    def name(variable: Any) -> str:
        if id(variable) not in names:
            names[id(variable)] = label = variable.name
            if label in linear.bounds:
                raise Inexact(f"two variables are named {label}")
            linear.bounds[label] = variable.bounds
            if variable.is_integer():
                linear.integers.add(label)
            elif not variable.is_continuous():
                raise Inexact(f"the domain of {label} is no interval")
        return names[id(variable)]

    def row(label: str, lower: Any, body: Any, upper: Any, quadratic: bool) -> LPRow:
        sum_ = generate_standard_repn(body, quadratic=quadratic)
        if sum_.nonlinear_expr is not None:
            raise Inexact(f"{label} is not linear")
        for (u, v), a in zip(sum_.quadratic_vars, sum_.quadratic_coefs, strict=True):
            linear.products.setdefault(label, {})[name(u), name(v)] = a
        terms = dict(zip(map(name, sum_.linear_vars), sum_.linear_coefs, strict=True))
        sides = None if lower == -np.inf else lower, None if upper == np.inf else upper
        return LPRow(label, terms, *sides, sum_.constant)

    components = objective, *model.component_data_objects(pyo.Constraint, True)
    linear.objective, *linear.rows = (
        row(c.name, *as_row(c), convex) for c in components
    )
    for label, matrix in semidefinite_blocks(model):
        linear.matrices[label] = [
            [row(label, -np.inf, entry, np.inf, False) for entry in entries]
            for entries in matrix
        ]
    return linear
