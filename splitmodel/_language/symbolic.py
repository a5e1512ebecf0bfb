"""A chain's factor as a SymPy expression. No ordinary solve imports this file."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import sympy

from splitmodel._language.chain import Chain
from splitmodel._language.guarantee import Setting, prove
from splitmodel._language.minimum import exact_minimum
from splitmodel._problem import MAKESPAN, OBJECTIVES
from splitmodel._support import InputError, Range


@dataclass(frozen=True)
class Guarantee:
    """A proven worst case of value ÷ optimum.

    Attributes
    ----------
    factor
        A SymPy expression, whose symbols are named after the parameters; m counts the
        machines.
    conditions
        The inequalities that the parameters must meet.
    parameters
        The values that ``best`` chose, as arguments for ``solve``.
    in_expectation
        Whether the factor holds only for the mean over a chain's random draws.
    """

    factor: sympy.Expr
    conditions: tuple[sympy.Basic, ...] = ()
    parameters: dict[str, Any] = field(default_factory=dict)
    _free: dict[Range, Any] = field(default_factory=dict, repr=False)
    in_expectation: bool = False

    def best(self) -> "Guarantee":
        """Returns the guarantee at the parameters that minimise it, in exact numbers.

        A parameter without a best value, such as ε, keeps the chain's own.
        """
        if not self._free or sympy.Symbol("m") in self.factor.free_symbols:
            return self
        values, factor = exact_minimum(self.factor, self.conditions, self._free)
        return Guarantee(factor, (), values, in_expectation=self.in_expectation)


def symbolic_guarantee(
    chain: Chain, fixed: Collection[str], mode: str, releases: bool
) -> Guarantee | None:
    """Derives the factor with a symbol for each parameter but the ``fixed`` ones."""
    steps, free = [], {}
    for step in chain._for_proof():
        values = {r.name: _exact(getattr(step, r.name)) for r in step.ranges}
        for allowed in step.ranges:
            if allowed.name not in fixed and values[allowed.name].is_number:
                free[allowed] = values[allowed.name]
                values[allowed.name] = sympy.Symbol(allowed.name)
        steps.append(step._with(values))

    objective = next(
        filter(lambda o: all(s.scope._admits(o) for s in steps), OBJECTIVES), MAKESPAN
    )
    claims = prove(steps, Setting(mode, objective, releases, sympy.Symbol("m")))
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
    random = claims.factor is None
    factor = _exact(claims.expected if random else claims.factor)
    return Guarantee(factor, undecided, _free=free, in_expectation=random)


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
