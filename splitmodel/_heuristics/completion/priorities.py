"""Orders in which a greedy rule may take the jobs."""

from collections.abc import Iterator

import numpy as np

from splitmodel._problem import (
    Floats,
    Instance,
    Ints,
    OrderTable,
    batches,
    distinct_rows,
    mean_busy_times,
    ratio,
)


def priorities(instance: Instance, orders: OrderTable, lanes: int) -> Iterator[Ints]:
    """Yields lists of the jobs, the most promising first.

    They follow Smith's rule on one machine as fast as all lanes together. The jobs of
    an order stay together, with the longest first.
    """
    p, s, r = distinct_rows(instance)
    size = (p + np.where(instance.family < 0, s, 0)).min(axis=0)
    work, release = orders.total(size), orders.latest(r.min(axis=0))

    keys = [ratio(work, orders.weight)]
    if instance.has_releases:
        keys = [mean_busy_times(work / lanes, orders.weight, release), release + work]

    for key in keys:
        jobs = np.lexsort((-size, orders.rank(key)))
        yield jobs
        for patience in (4, 2, 16) if instance.has_families else ():
            yield _batched(jobs, batches(instance), size, patience * s.min(axis=0))


def _batched(jobs: Ints, batch: Ints, size: Floats, enough: Floats) -> Ints:
    """Cuts each family into runs with enough work, and moves each to its mean place."""
    by_batch = np.argsort(batch[jobs], kind="stable")
    member = jobs[by_batch]
    before = size[member].cumsum() - size[member]
    before -= before[np.searchsorted(batch[member], batch[member])]
    part = np.floor(ratio(before, enough[member]))

    opens = np.diff(batch[member], prepend=-1) != 0
    opens[1:] |= (part[1:] != part[:-1]) | np.isinf(part[1:])
    run = opens.cumsum() - 1
    place = np.bincount(run, by_batch) / np.bincount(run)
    return member[np.argsort(place[run], kind="stable")]
