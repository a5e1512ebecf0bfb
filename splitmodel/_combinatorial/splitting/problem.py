"""The problem that these algorithms share, and the checks for its special cases."""

import numpy as np

from splitmodel._language import Scope
from splitmodel._problem import Floats, Instance, Ints
from splitmodel._support import InputError

SCOPE = Scope(
    modes=["split"],
    objectives=["weighted-completion"],
    unrelated=False,
    releases=False,
    families=False,
    orders=False,
)


def check_uniform_setups(instance: Instance, name: str) -> None:
    """Refuses all but P|s, split|Σ wC."""
    SCOPE.check(instance, name)
    if unequal := first_difference(instance, instance.setup[0]):
        raise InputError(
            f"{name} needs one setup time for all jobs, but {unequal}. Give one "
            "(--setup S), or choose split-orders."
        )


def check_uniform_jobs(instance: Instance, name: str) -> None:
    """Refuses all but P|s, split|Σ C, where the common weight may be any."""
    check_uniform_setups(instance, name)
    if unequal := first_difference(instance, instance.weight):
        raise InputError(
            f"{name} needs equal weights, but {unequal}. Choose uniform-orders."
        )


def first_difference(instance: Instance, values: Floats) -> str | None:
    """Describes the first job whose value is not that of the first job, if any."""
    if not (j := int(np.argmax(values != values[0]))):
        return None
    first, other = (repr(float(values[k])).removesuffix(".0") for k in (0, j))
    jobs = instance.jobs
    return f"job {jobs[j]!r} has {other} and job {jobs[0]!r} has {first}"


def shortest_first(instance: Instance) -> Ints:
    return np.argsort(instance.processing[0], kind="stable")
