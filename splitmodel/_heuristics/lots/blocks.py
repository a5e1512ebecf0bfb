"""Very many identical machines: each job gets a block of its own, and is cut evenly."""

import numpy as np

from splitmodel._language import Scope
from splitmodel._problem import ANY_COMPLETION, Floats, Instance, OrderTable, Schedule
from splitmodel._problem.lots import Lots

SCOPE = Scope(modes=["split"], objectives=ANY_COMPLETION, unrelated=False, lots=True)
HALVINGS = 200


def block_schedules(instance: Instance) -> list[Schedule]:
    """Returns the blocks that end soonest, and those that suit a weighted sum."""
    if not SCOPE.supports(instance) or instance.num_machines < instance.num_jobs:
        return []
    lots, p = Lots.of(instance), instance.processing[0]
    ready = instance.release[0] + instance.setup[0]
    gain = np.sqrt(p * OrderTable.of(instance).job_weight)
    return [
        _schedule(instance, lots, _widths(lots, work, since, instance.num_machines))
        for work, since in ((p, ready), (gain, np.zeros_like(p)))
    ]


def _widths(lots: Lots, work: Floats, ready: Floats, machines: int) -> Floats:
    """Gives out the machines so that the largest ready + work × share is least.

    Σ w p ÷ width is least where each width is in proportion to the root of w p.
    """

    def needed(end: float) -> Floats:
        with np.errstate(all="ignore"):
            each = np.floor(np.maximum(end - ready, 0) / work * lots.size)
            width = np.where(work > 0, np.ceil(lots.size / each), 1)
        return np.clip(width, 1, lots.width)

    low, high = 0.0, 2 * float((ready + work).max())
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (
            (low, middle) if needed(middle).sum() <= machines else (middle, high)
        )
    return needed(high)


def _schedule(instance: Instance, lots: Lots, width: Floats) -> Schedule:
    """Each block has larger pieces, then the odd one, then smaller ones."""
    each, larger = np.divmod(np.floor(lots.size), width)
    amount = np.stack([each + 1, each + lots.rest, each], axis=1).ravel()
    copies = np.stack([larger, np.ones_like(each), width - larger - 1], axis=1).ravel()
    job = np.repeat(np.arange(instance.num_jobs), 3)

    used = copies > 0
    job, copies = job[used], copies[used].astype(np.int64)
    fraction = amount[used] / lots.size[job]
    start, setup = instance.release[0, job], instance.setup[0, job]
    end = start + (setup + fraction * instance.processing[0, job])
    machine = copies.cumsum() - copies
    return Schedule(instance, machine, job, fraction, start, setup, end, copies)
