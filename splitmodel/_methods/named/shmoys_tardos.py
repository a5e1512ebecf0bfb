"""Nonpreemptive makespan within 2 (Shmoys and Tardos 1993)."""

from splitmodel._language.method import Method, Scoped
from splitmodel._language.scope import Scope
from splitmodel.formulations import LST
from splitmodel.rounding import ShmoysTardos


def method() -> Method:
    return Scoped(LST() >> ShmoysTardos(), Scope(modes=["nonpreemptive"]))
