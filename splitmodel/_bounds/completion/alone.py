"""When each job could be complete if it had the machines to itself."""

import numpy as np

from splitmodel._problem import Floats, Instance, distinct_rows, earliest_completion


def completion_alone(instance: Instance) -> Floats:
    """Runs each job on all machines that are ready, or preempted on the fastest."""
    if instance.identical or instance.mode == "nonpreemptive":
        return earliest_completion(instance)

    p, s, r = np.broadcast_arrays(*distinct_rows(instance))
    ready = np.where(instance.family < 0, r + s, np.maximum(r, s))
    in_turn = ready.argsort(axis=0), np.arange(instance.num_jobs)
    ready, combine = ready[in_turn], np.add if instance.mode == "split" else np.maximum

    # An infinite speed or a barred pair spoils only the rows that come too late.
    with np.errstate(all="ignore"):
        speed = combine.accumulate(1 / p[in_turn], axis=0)
        left = np.ones(ready.shape)
        left[1:] -= (speed[:-1] * np.diff(ready, axis=0)).cumsum(axis=0)
        return np.where(left >= 0, ready + left / speed, np.inf).min(axis=0)
