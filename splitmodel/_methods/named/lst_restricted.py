"""Split makespan, restricted assignment, within 2 (Correa et al. 2014, Theorem 5)."""

from splitmodel._language.method import Method
from splitmodel.formulations import LSTStrong
from splitmodel.rounding import Restricted


def method() -> Method:
    return LSTStrong() >> Restricted()
