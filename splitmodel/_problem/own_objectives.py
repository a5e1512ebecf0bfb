"""Objectives from a user's own cost functions."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from splitmodel._problem.arrays import Floats
from splitmodel._problem.instance import Instance
from splitmodel._problem.objectives import (
    ANY_LOAD,
    BY_NAME,
    KINDS,
    OBJECTIVES,
    Objective,
    SumOfCosts,
)
from splitmodel._problem.orders import Order
from splitmodel._problem.schedule import Schedule
from splitmodel._support import InputError, unknown

Cost = Callable[[Instance, Floats], ArrayLike]

MAX_LOADS = 1_000_000


def objective(
    name: str, *, of: Literal["job", "completions", "loads"] = "job"
) -> Callable[[Cost], Objective]:
    """Registers a function of ``(instance, times)`` as an objective.

    Its cost must be 0 or more, and must not fall when a time grows. All bounds and
    claims of optimality rest on that.

    Parameters
    ----------
    name
        For ``Instance(objective=...)``, which also takes the decorated function.
    of
        With ``job`` it maps the jobs' completion times to a cost for each job, which
        depends on that job's time alone, and these are summed. With ``completions`` it
        maps them to one number. With ``loads`` it maps the time that each machine is
        busy to one number.

    Returns
    -------
    decorator
        It raises an ``InputError`` if the name is built in.

    Examples
    --------
    >>> @sm.objective("late-jobs")
    ... def late_jobs(instance, completion):
    ...     return completion > instance.due
    >>> instance = sm.Instance([[2, 3]], due=[2, 4], objective=late_jobs)
    >>> sm.Schedule.from_sequence(instance, [0, 0], [0, 1]).value
    1.0
    """
    if callable(name):
        raise InputError('Give the objective a name, as in @sm.objective("flow-time").')
    if (
        not isinstance(name, str)
        or not name
        or name in (*OBJECTIVES, *KINDS)
        or ":" in name
    ):
        raise InputError(f"An objective cannot be named {name!r:.40}. Choose another.")
    if of not in _CLASSES:
        raise unknown("kind of objective", of, _CLASSES)

    def register(function: Cost) -> Objective:
        found = BY_NAME[name] = _CLASSES[of](name)
        found.function = function
        return found

    return register


class OwnObjective(Objective):
    """A user's cost. It sees the jobs, and reads any orders itself."""

    weighted = True
    function: Cost

    def orders(self, instance: Instance) -> tuple[Order, ...]:
        return tuple(Order((job,)) for job in range(instance.num_jobs))

    def value(self, instance: Instance, completion: Floats) -> float:
        return self._total(self._call(instance, completion, ()))

    def _call(
        self, instance: Instance, times: Floats, shape: tuple[int, ...]
    ) -> Floats:
        cost = np.asarray(self.function(instance, times), dtype=float)
        if cost.shape != shape:
            wanted = "a cost for each job" if shape else "one number"
            raise InputError(
                f"The objective {self} gave the shape {cost.shape}, but must give "
                f"{wanted}. Use of='job' for each job's cost, and of='completions' or "
                "of='loads' for one number."
            )
        return cost

    def _total(self, costs: Floats) -> float:
        if not 0 <= (total := float(costs.sum())) < np.inf:
            raise InputError(
                f"The objective {self} gave {total:g}. Let it give a finite number, 0 "
                "or more."
            )
        return total


class _OfEachJob(OwnObjective, SumOfCosts):
    def costs(self, instance: Instance, ends: Floats) -> Floats:
        def at(times: Floats) -> Floats:
            return self._call(instance, times, times.shape)

        return np.apply_along_axis(at, -1, ends)

    def value(self, instance: Instance, completion: Floats) -> float:
        return self._total(self.costs(instance, completion))


class _OfLoads(OwnObjective):
    """Its ``value`` takes the machines' loads in place of completion times."""

    weighted = False
    kinds = (ANY_LOAD,)

    def measure(self, schedule: Schedule) -> float:
        if (machines := schedule.instance.num_machines) > MAX_LOADS:
            raise InputError(
                f"The objective {self} needs the load of each of {machines:,} "
                f"machines, and the limit is {MAX_LOADS:,}."
            )
        pieces = schedule.expanded()
        loads = np.bincount(pieces.machine, pieces.end - pieces.start, machines)
        return self.value(schedule.instance, loads.astype(float))


_CLASSES = {"job": _OfEachJob, "completions": OwnObjective, "loads": _OfLoads}
