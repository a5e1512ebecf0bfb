"""Preemptive orders with release dates within 4(1 + ε) (Correa et al. 2009)."""

from splitmodel._language.method import Method, with_given
from splitmodel.formulations import DyerWolsey
from splitmodel.rounding import Decompose, Truncate


def method(
    epsilon: float = DyerWolsey.epsilon,
    beta: float | None = None,
    gamma: float | None = None,
) -> Method:
    chain = DyerWolsey(epsilon) >> Truncate(2) >> Decompose()
    return with_given(chain, beta=beta, gamma=gamma)
