"""Split weighted completion with release dates within 19.79 (Correa et al. 2016)."""

from splitmodel._language.method import Method, with_given
from splitmodel.formulations import SplitInterval
from splitmodel.rounding import Pseudotree, Sequence, Truncate


def method(
    alpha: float = SplitInterval.alpha,
    beta: float | None = None,
    gamma: float | None = None,
) -> Method:
    relax = SplitInterval(alpha) >> Truncate(3 - SplitInterval.alpha)
    return with_given(relax, beta=beta, gamma=gamma) >> Pseudotree(0.5) >> Sequence()
