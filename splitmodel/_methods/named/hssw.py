"""Nonpreemptive orders with release dates within 27/2 (Correa et al. 2009)."""

from splitmodel._language.method import Method, with_given
from splitmodel.formulations import HSSW
from splitmodel.rounding import Sequence, ShmoysTardos, Truncate


def method(
    alpha: float = HSSW.alpha, beta: float | None = None, gamma: float | None = None
) -> Method:
    chain = HSSW(alpha) >> Truncate(1.5) >> ShmoysTardos() >> Sequence()
    return with_given(chain, beta=beta, gamma=gamma)
