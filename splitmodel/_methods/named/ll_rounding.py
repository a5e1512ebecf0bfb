"""Nonpreemptive makespan within 4 of the preemptive optimum (Correa et al. 2009)."""

from splitmodel._language.method import Method, Scoped, with_given
from splitmodel._language.scope import Scope
from splitmodel.formulations import LawlerLabetoulle
from splitmodel.rounding import ShmoysTardos, Truncate


def method(beta: float | None = None, gamma: float | None = None) -> Method:
    chain = LawlerLabetoulle() >> Truncate(2) >> ShmoysTardos()
    scope = Scope(modes=["nonpreemptive", "preemptive"])
    return Scoped(with_given(chain, beta=beta, gamma=gamma), scope)
