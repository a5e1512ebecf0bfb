"""Operators: the steps from a fractional solution to a schedule."""

from abc import ABC, abstractmethod
from typing import Any

from splitmodel._language.claims import Claims
from splitmodel._language.step import Step
from splitmodel._problem import Assignment, Fractional
from splitmodel._solvers import Context


class Operator(Step, ABC):
    """Turns a ``Fractional``, an ``Assignment`` or a ``Schedule`` into one of them.

    By default it takes a ``Fractional`` and gives an ``Assignment``.
    """

    takes: Any = Fractional
    gives: Any = Assignment

    @abstractmethod
    def apply(self, solution: Any, context: Context | None = None) -> Any:
        """Returns the next solution. Within a chain there is always a context."""

    def prove(self, claims: Claims) -> Claims | None:
        """Returns what holds of the output if ``claims`` hold of the input."""
        return None
