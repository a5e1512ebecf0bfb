"""What the improvement operators share."""

from abc import abstractmethod

from splitmodel._heuristics.failures import accepted
from splitmodel._heuristics.incumbent import seeded
from splitmodel._heuristics.plan import best
from splitmodel._heuristics.search import search_for
from splitmodel._language import Claims, Operator
from splitmodel._problem import Instance, Schedule, verify
from splitmodel._solvers import Context
from splitmodel._support import InputError


class Improvement(Operator):
    """Returns a feasible schedule that is no worse, so each guarantee still holds."""

    takes = gives = Schedule

    @abstractmethod
    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        """Returns a candidate for a feasible schedule of positive value."""

    def check(self, instance: Instance, name: str) -> None:
        search_for(instance, name)

    def apply(self, solution: Schedule, context: Context | None = None) -> Schedule:
        if not isinstance(solution, Schedule):
            raise InputError(f"{self!r} takes a Schedule, such as result.schedule.")
        self.check(solution.instance, repr(self))
        if violations := verify(solution.instance, solution):
            raise InputError(f"{self!r} needs a feasible schedule. {violations[0]}")

        context = context or Context()
        if solution.value == 0 or context.deadline.expired:
            return solution
        found = self.improve(solution, seeded(context))
        feasible = accepted(repr(self), found, context)
        return best(solution, found) if feasible else solution

    def prove(self, claims: Claims) -> Claims:
        return Claims(factor=claims.factor, expected=claims.expected)
