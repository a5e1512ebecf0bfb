"""Split makespan within 3 (Correa et al. 2014, Theorem 1)."""

from splitmodel._language.method import Method
from splitmodel.formulations import LST
from splitmodel.rounding import Pseudotree


def method(beta: float = 0.5) -> Method:
    return LST() >> Pseudotree(beta)
