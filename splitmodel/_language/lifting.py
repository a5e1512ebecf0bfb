"""Lift-and-project: an operator that turns a formulation into a stronger one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import TYPE_CHECKING, Any, Self

from splitmodel._language.claims import Claims
from splitmodel._language.formulation import (
    DirectFormulation,
    Formulation,
    GuessFormulation,
)
from splitmodel._language.operator import Operator
from splitmodel._problem import Instance
from splitmodel._solvers import Context
from splitmodel._support import InputError

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel


@dataclass(frozen=True)
class SheraliAdams(Operator):
    """Lifts a linear formulation by products of its rows (Sherali and Adams 1990).

    ``formulation >> SheraliAdams()`` is a formulation. Each row and bound is multiplied
    by each product of factors y or 1 - y. Then y² is y, and each other monomial gets a
    variable.

    Parameters
    ----------
    level
        The number of factors in a product.
    on
        The name of the variable y, or several names. It must be 0 or 1 in each
        schedule. By default it is ``y`` if the model has one, and otherwise ``x``,
        which needs whole jobs.

    Examples
    --------
    >>> lifted = sm.formulations.SetupLP() >> sm.SheraliAdams(level=1)
    >>> round(sm.bound(sm.Instance([[4], [4]], setup=1), lifted).lower_bound, 4)
    3.0
    """

    level: int = 1
    on: str | Sequence[str] | None = None

    takes = Formulation
    gives = Formulation

    def __post_init__(self) -> None:
        level, on = self.level, self.on
        if not isinstance(level, Real) or level < 0 or level % 1 != 0:
            raise InputError(f"level is {level!r:.40}. Give a whole number from 0.")
        object.__setattr__(self, "level", int(level))

        if on is not None and not isinstance(on, str):
            listed = isinstance(on, list | tuple) and len(on) > 0
            if not listed or not all(isinstance(name, str) for name in on):
                raise InputError(
                    f'on is {on!r:.40}. Give the name of a variable, such as "y", or '
                    "a list of names."
                )
            object.__setattr__(self, "on", tuple(on))

    def apply(
        self, solution: Formulation, context: Context | None = None
    ) -> Formulation:
        if isinstance(solution, GuessFormulation):
            return _LiftedWithGuess(solution, self)
        if isinstance(solution, DirectFormulation):
            return _LiftedDirectly(solution, self)
        raise InputError(f"{solution!r} has no method model, so it cannot be lifted.")

    @property
    def _names(self) -> tuple[str, ...]:
        return (self.on,) if isinstance(self.on, str) else tuple(self.on or ())


@dataclass(frozen=True, repr=False)
class Lifted(Formulation):
    """A formulation with the rows of a lift added to its model.

    Each solution is one of the base, so the base's claims hold.
    """

    base: Any
    lift: SheraliAdams

    def __post_init__(self) -> None:
        base = self.base
        # Proofs read the parameters that have a range as attributes.
        vars(self).update({r.name: getattr(base, r.name) for r in base.ranges})
        vars(self).update(scope=base.scope, ranges=base.ranges, aliases=base.aliases)

    def check(self, instance: Instance, name: str) -> None:
        self.base.check(instance, name)

    def claims(self, mode: str) -> Claims | None:
        return self.base.claims(mode)

    def _lifted(
        self, model: "ConcreteModel", instance: Instance, guess: float | None = None
    ) -> "ConcreteModel":
        from splitmodel._language import lifting_model  # Loads Pyomo.

        name = repr(self.base)
        lifting_model.check_liftable(model, name)
        whole = lifting_model.whole_variables(
            model, self.lift._names, self.base, instance
        )
        if guess is not None:
            lifting_model.limit_makespan(model, guess)
        lifting_model.add_products(model, whole, self.lift.level, name)
        return model

    @property
    def _is_built_in(self) -> bool:
        return self.base._is_built_in and set(self.lift._names) <= {"x", "y"}

    @property
    def _needs_settling(self) -> bool:
        return True

    def _parameters(self) -> dict[str, Any]:
        return self.base._parameters() | self.lift._parameters()

    def _with(self, parameters: Mapping[str, Any]) -> Self:
        base, lift = self.base._with(parameters), self.lift._with(parameters)
        return replace(self, base=base, lift=lift)

    def __repr__(self) -> str:
        return f"{self.base!r} >> {self.lift!r}"


class _LiftedWithGuess(Lifted, GuessFormulation):
    def model(self, instance: Instance, guess: float) -> "ConcreteModel":
        return self._lifted(self.base.model(instance, guess), instance, guess)

    def jumps(self, instance: Instance) -> Sequence[float]:
        return self.base.jumps(instance)


class _LiftedDirectly(Lifted, DirectFormulation):
    def model(self, instance: Instance) -> "ConcreteModel":
        return self._lifted(self.base.model(instance), instance)
