"""Split makespan within 1 + φ (Correa et al. 2014, Theorem 3)."""

from splitmodel._language.method import Method
from splitmodel.formulations import LSTStrong
from splitmodel.rounding import Pseudotree


def method(beta: float = Pseudotree.beta) -> Method:
    return LSTStrong() >> Pseudotree(beta)
