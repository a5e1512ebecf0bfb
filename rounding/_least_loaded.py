"""List scheduling on identical machines (Graham 1966)."""

from heapq import heapreplace

import numpy as np
from numpy.typing import NDArray

from splitmodel import Instance, Schedule


def sizes(instance: Instance) -> NDArray[np.float64]:
    return instance.processing[0] + instance.setup[0]


def to_least_loaded(instance: Instance, jobs: NDArray[np.intp]) -> Schedule:
    """Gives each job in turn to the machine with the least load."""
    loads = [(0.0, i) for i in range(min(instance.num_machines, len(jobs)))]
    machines = []
    for size in sizes(instance)[jobs].tolist():
        load, machine = loads[0]
        heapreplace(loads, (load + size, machine))
        machines.append(machine)
    return Schedule.from_sequence(instance, machines, jobs)
