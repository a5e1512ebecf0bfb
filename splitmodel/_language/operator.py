"""Operators: the steps from a fractional solution to a schedule."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from splitmodel._language.claims import Claims
from splitmodel._language.step import Step
from splitmodel._problem import Assignment, Fractional
from splitmodel._solvers import Context

Takes = TypeVar("Takes")
Gives = TypeVar("Gives")


class Operator(Step, ABC, Generic[Takes, Gives]):
    """Turns a ``Fractional``, an ``Assignment`` or a ``Schedule`` into one of them.

    By default it takes a ``Fractional`` and gives an ``Assignment``. One that takes the
    solved ``Relaxation`` follows the formulation, and one that takes the ``Instance``
    needs none.
    """

    takes: type = Fractional
    gives: type = Assignment

    @abstractmethod
    def apply(self, solution: Takes, context: Context | None = None) -> Gives:
        """Returns the next solution. Within a chain there is always a context."""

    def prove(self, claims: Claims) -> Claims | None:
        """Returns what holds of the output if ``claims`` hold of the input."""
        return None

    @property
    def _proves(self) -> bool:
        return type(self).prove is not Operator.prove
