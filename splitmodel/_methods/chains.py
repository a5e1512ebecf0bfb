"""The named methods that are chains. The catalogue describes each."""

from splitmodel._language import Chain, Method, Scope, Scoped, with_given
from splitmodel.formulations import (
    CLP,
    HSSW,
    LST,
    ConvexQuadratic,
    DyerWolsey,
    GraphBalancing,
    LawlerLabetoulle,
    LSTStrong,
    SplitInterval,
    TimeIndexed,
)
from splitmodel.rounding import (
    LPT,
    WSPT,
    Decompose,
    Derandomize,
    Orient,
    Pseudotree,
    Restricted,
    Sequence,
    ShmoysTardos,
    Truncate,
)


def lst(beta: float = 0.5) -> Method:
    return LST() >> Pseudotree(beta)


def lst_strong(beta: float = Pseudotree.beta) -> Method:
    return LSTStrong() >> Pseudotree(beta)


def lst_restricted() -> Method:
    return LSTStrong() >> Restricted()


def clp(beta: float = Pseudotree.beta, epsilon: float = CLP.epsilon) -> Method:
    return CLP(epsilon) >> Pseudotree(beta)


def shmoys_tardos() -> Method:
    return Scoped(LST() >> ShmoysTardos(), Scope(modes=["nonpreemptive"]))


def graph_balancing() -> Method:
    return GraphBalancing() >> Orient()


def lawler_labetoulle() -> Method:
    return Scoped(LawlerLabetoulle() >> Decompose(), Decompose.scope)


def ll_rounding(beta: float | None = None, gamma: float | None = None) -> Method:
    chain = LawlerLabetoulle() >> Truncate(2) >> ShmoysTardos()
    scope = Scope(modes=["nonpreemptive", "preemptive"])
    return Scoped(with_given(chain, beta=beta, gamma=gamma), scope)


def dyer_wolsey(
    epsilon: float = DyerWolsey.epsilon,
    beta: float | None = None,
    gamma: float | None = None,
) -> Method:
    chain = DyerWolsey(epsilon) >> Truncate(2) >> Decompose()
    return with_given(chain, beta=beta, gamma=gamma)


def hssw(
    alpha: float = HSSW.alpha, beta: float | None = None, gamma: float | None = None
) -> Method:
    chain = HSSW(alpha) >> Truncate(1.5) >> ShmoysTardos() >> Sequence()
    return with_given(chain, beta=beta, gamma=gamma)


def split_interval(
    alpha: float = SplitInterval.alpha,
    beta: float | None = None,
    gamma: float | None = None,
) -> Method:
    relax = SplitInterval(alpha) >> Truncate(3 - SplitInterval.alpha)
    return with_given(relax, beta=beta, gamma=gamma) >> Pseudotree(0.5) >> Sequence()


def time_indexed(grid: float | None = None, max_starts: int | None = 6500) -> Method:
    return TimeIndexed(grid, max_starts) >> Derandomize()


def convex_quadratic() -> Method:
    return ConvexQuadratic() >> Derandomize()


def lpt() -> Method:
    return Chain(LPT())


def wspt() -> Method:
    return Chain(WSPT())
