"""A chain's factor as a SymPy expression. No ordinary solve imports this file."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import sympy

from splitmodel._language.chain import Chain
from splitmodel._language.guarantee import prove
from splitmodel._language.minimum import exact_minimum
from splitmodel._language.resolve import with_parameters
from splitmodel._problem import MAKESPAN
from splitmodel._support import InputError, Range


@dataclass(frozen=True)
class Guarantee:
    """A proven worst case of value ÷ optimum.

    Attributes
    ----------
    factor
        A SymPy expression, whose symbols are named after the parameters.
    conditions
        The inequalities that the parameters must meet.
    parameters
        The values that ``best`` chose, as arguments for ``solve``.
    """

    factor: sympy.Expr
    conditions: tuple[sympy.Basic, ...] = ()
    parameters: dict[str, Any] = field(default_factory=dict)
    _free: dict[Range, Any] = field(default_factory=dict, repr=False)

    def best(self) -> "Guarantee":
        """Returns the guarantee at the parameters that minimise it, in exact numbers.

        A parameter without a best value, such as ε, keeps the chain's own.
        """
        if not self._free:
            return self
        values, factor = exact_minimum(self.factor, self.conditions, self._free)
        return Guarantee(factor, (), values)


def symbolic_guarantee(
    chain: Chain, fixed: Collection[str], mode: str, releases: bool
) -> Guarantee | None:
    """Derives the factor with a symbol for each parameter but the ``fixed`` ones."""
    steps, free = [], {}
    for step in chain.steps:
        values = {r.name: _exact(getattr(step, r.name)) for r in step.ranges}
        for allowed in step.ranges:
            if allowed.name not in fixed and values[allowed.name].is_number:
                free[allowed] = values[allowed.name]
                values[allowed.name] = sympy.Symbol(allowed.name)
        steps.append(with_parameters(step, values))

    claims = prove(steps, mode, MAKESPAN, releases)
    if claims is None:
        return None
    conditions = dict.fromkeys(map(_tidy, claims.provided))
    if sympy.false in conditions:
        return None
    if len({allowed.name for allowed in free}) < len(free):
        raise InputError(
            f"{chain!r} has different parameters of one name. Rename one of them."
        )

    undecided = tuple(condition for condition in conditions if condition != sympy.true)
    return Guarantee(_exact(claims.factor), undecided, _free=free)


def _tidy(condition: Any) -> Any:
    condition = sympy.S(condition)
    if not condition.is_Relational:
        return condition
    shift, _ = condition.lhs.as_coeff_Add()
    return condition.func(*(_exact(side - shift) for side in condition.args))


def _exact(value: Any) -> Any:
    """Reads each float as the decimal fraction that it prints as."""
    value = sympy.S(value)
    floats = value.atoms(sympy.Float)
    return value.xreplace({f: sympy.Rational(str(float(f))) for f in floats})
