"""What is proven of a solution. Steps pass it on, and the last one gives the factor."""

from dataclasses import dataclass
from numbers import Real
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Claims:
    """Upper bounds in multiples of the relaxation's value, or ``None`` for no claim.

    Each is a number, or a SymPy expression where a step's parameters are symbols.

    Attributes
    ----------
    load
        Each machine's load. A ``Fractional`` counts fractions of setups, and an
        ``Assignment`` whole ones.
    lifted
        Whether ``load`` is 1 even with setups charged as in LST_strong.
    setup
        The setup of each pair in use.
    size
        The setup and whole processing time of each pair in use.
    factor
        The objective value of a schedule.
    """

    load: Any = None
    lifted: bool = False
    setup: Any = None
    size: Any = None
    factor: Any = None

    @staticmethod
    def maximum(*terms: Any) -> Any:
        """Returns the largest of some numbers or SymPy expressions."""
        if all(isinstance(term, Real) for term in terms):
            return max(terms)

        import sympy

        return sympy.Max(*terms)
