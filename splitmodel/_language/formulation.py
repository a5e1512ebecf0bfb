"""Formulations: relaxations stated as Pyomo models."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from splitmodel._engine.relaxation import Relaxation
from splitmodel._engine.statement import Statement
from splitmodel._language.claims import Claims
from splitmodel._language.scope import Scope
from splitmodel._language.step import Step
from splitmodel._problem import Fractional, Instance
from splitmodel._solvers import Context
from splitmodel._support import InputError

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

MAX_PAIRS = 5_000_000  # A Pyomo model takes about a kilobyte a pair.


class Formulation(Step, ABC):
    """A relaxation. Subclass ``GuessFormulation`` or ``DirectFormulation``."""

    takes = Instance
    gives = Fractional
    scope = Scope(objectives=["makespan"], families=False)

    @abstractmethod
    def relax(self, instance: Instance, context: Context) -> Relaxation:
        """Solves the relaxation of an instance that passed ``check``."""

    def claims(self, mode: str) -> Claims | None:
        """Returns what is proven of each solution for instances of that mode."""
        return None

    def check(self, instance: Instance, name: str) -> None:
        super().check(instance.without_lots(), name)
        check_size(instance, name)

    @property
    def _is_built_in(self) -> bool:
        return type(self).__module__.startswith("splitmodel.formulations.")

    @property
    def _needs_settling(self) -> bool:
        return not self._is_built_in

    def _settled(
        self, instance: Instance, found: Relaxation, context: Context
    ) -> Relaxation:
        """Returns what ``relax`` found, as not converged if its value is in doubt."""
        return found


class GuessFormulation(Formulation):
    """A relaxation whose model depends on a guess of the makespan.

    The model minimises a variable ``makespan``. It must have a solution with
    ``makespan`` ≤ guess whenever the instance has a schedule that short. The library
    finds the least such guess.
    """

    @abstractmethod
    def model(self, instance: Instance, guess: float) -> "ConcreteModel":
        """Returns the Pyomo model for a guess."""

    def jumps(self, instance: Instance) -> Sequence[float]:
        """Returns guesses, besides the setups, at which the model changes abruptly.

        They only speed up the search, which otherwise finds a jump by bisection.
        """
        return ()

    def relax(self, instance: Instance, context: Context) -> Relaxation:
        from splitmodel._engine.solving import solve_with_guess  # Loads Pyomo.

        return solve_with_guess(self._statement(instance), instance, context)

    def _settled(
        self, instance: Instance, found: Relaxation, context: Context
    ) -> Relaxation:
        from splitmodel._engine.settling import settled  # Loads Pyomo.

        if type(self).relax is not GuessFormulation.relax:
            return found
        statement = self._statement(instance)
        return settled(statement, instance, found, context, self._is_built_in)

    def _statement(self, instance: Instance) -> Statement:
        return Statement(repr(self), self.model, _is_lifted(self, instance), self.jumps)


class DirectFormulation(Formulation):
    """A relaxation that is solved once. Its optimum is the lower bound."""

    @abstractmethod
    def model(self, instance: Instance) -> "ConcreteModel":
        """Returns the Pyomo model."""

    def relax(self, instance: Instance, context: Context) -> Relaxation:
        from splitmodel._engine.solving import solve_directly  # Loads Pyomo.

        statement = Statement(repr(self), self.model, _is_lifted(self, instance))
        return solve_directly(statement, instance, context)


def _is_lifted(formulation: Formulation, instance: Instance) -> bool:
    claims = formulation.claims(instance.mode)
    return claims is not None and claims.lifted


def check_size(instance: Instance, name: str) -> None:
    """Refuses an instance with too many pairs to give each a variable."""
    if (pairs := instance.num_machines * instance.num_jobs) > MAX_PAIRS:
        raise InputError(
            f"{name} needs a variable for each of {pairs:,} machine–job pairs, and the "
            f"limit is {MAX_PAIRS:,}. Use fewer machines, or another method."
        )


def is_built_in(formulation: Formulation) -> bool:
    """Whether the project has proven and tested that it is a monotone relaxation."""
    return formulation._is_built_in


def rests_on(formulation: Formulation) -> str:
    """Returns the note on a bound from a user's own formulation."""
    return (
        f"The bound rests on your model {formulation!r}. It holds, with any claim of "
        "optimality or guarantee, only if that model is a relaxation of this problem."
    )
