"""The optimal preemptive makespan (Lawler and Labetoulle 1978)."""

from splitmodel._language.method import Method, Scoped
from splitmodel.formulations import LawlerLabetoulle
from splitmodel.rounding import Decompose


def method() -> Method:
    return Scoped(LawlerLabetoulle() >> Decompose(), Decompose.scope)
