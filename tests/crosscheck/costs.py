"""Users' objectives of each kind. None is convex, or treats all machines alike."""

import numpy as np

import splitmodel as sm


@sm.objective("weight-of-late-jobs")
def late_jobs(instance, completion):
    """No drawn time comes near the jump, where rounding would decide."""
    return instance.weight * (completion > instance.due * 1.0123)


@sm.objective("root-flow-time")
def root_flow_time(instance, completion):
    return np.sqrt(completion - instance.release.min(axis=0) / 2)


@sm.objective("median-and-first", of="completions")
def median_and_first(instance, completion):
    return np.median(completion) + completion.min()


@sm.objective("rising-rates", of="loads")
def rising_rates(instance, loads):
    return np.sqrt(loads).sum() * np.sqrt(loads.max()) + np.arange(len(loads)) @ loads


OWN = late_jobs, root_flow_time, median_and_first, rising_rates
