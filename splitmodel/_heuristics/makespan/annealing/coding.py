"""From instances and schedules to the kernel's arrays, and back."""

from collections import defaultdict
from typing import Any

import numpy as np

from splitmodel._bounds.prices import Prices, machines_in_use
from splitmodel._heuristics.makespan.annealing.state import NONE, RELEASE, Forest, Shop
from splitmodel._heuristics.plan import Lanes, Plan
from splitmodel._problem import (
    Floats,
    Instance,
    Ints,
    Schedule,
    batches,
    distinct_rows,
    integral_optimum,
)

BARRED = 1e250  # Finite, so that no sum is undefined.


def shop_of(instance: Instance, prices: Prices, floor: float) -> Shop:
    n, m = instance.num_jobs, machines_in_use(instance)
    row = np.zeros(m, np.int64) if instance.identical else np.arange(m)
    serial = instance.mode == "preemptive"
    times = np.stack([table.T for table in distinct_rows(instance)], axis=-1)
    return Shop(
        jobs=n,
        machines=m,
        times=np.ascontiguousarray(np.minimum(times, BARRED)),
        row=np.pad(row, (n, 0)),
        batch=batches(instance),
        choices=_choices(prices.reduced.T),
        price=np.pad(prices.of_time[row], (n, 0)),
        families=instance.has_families,
        releases=instance.has_releases,
        cuts=instance.mode == "split" or (serial and not instance.has_releases),
        serial=serial,
        grain=float(integral_optimum(instance)),
        floor=float(floor),
    )


def _choices(reduced: Floats) -> Any:
    """Lists each job's usable rows from the cheapest, over and over."""
    usable = np.isfinite(reduced).sum(axis=1, keepdims=True)
    place = np.arange(reduced.shape[1]) % usable
    ranked = np.take_along_axis(reduced.argsort(axis=1), place, axis=1)
    return np.ascontiguousarray(ranked, np.int32)


def encode(shop: Shop, schedule: Schedule) -> tuple[Ints, Ints]:
    """Returns the parents and rings of a forest within a schedule's pairs."""
    schedule, n = schedule.expanded(), shop.jobs
    job, machine = schedule.job, schedule.machine
    if schedule.instance.identical:
        machine = np.unique(machine, return_inverse=True)[1] % shop.machines
    machine = machine + n

    parent, start = np.full(n + shop.machines, NONE), np.zeros(n)
    by_size = np.argsort(schedule.fraction)  # The largest piece is written last.
    parent[job[by_size]], start[job[by_size]] = (
        machine[by_size],
        schedule.start[by_size],
    )
    if shop.cuts and not shop.serial:
        shared = np.bincount(job)[job] > 1
        _orient(parent, job[shared].tolist(), machine[shared].tolist())

    home = parent[:n]
    if not shop.releases:
        start = shop.batch.astype(float)
    elif not shop.families:
        start = shop.times[np.arange(n), shop.row[home], RELEASE]
    return parent, _rings(home, start, shop.machines)


def _orient(parent: Ints, jobs: list[int], machines: list[int]) -> None:
    """Roots the graph of the split jobs, and leaves out the pairs that close cycles."""
    neighbours = defaultdict(list)
    for job, machine in zip(jobs, machines, strict=True):
        neighbours[job].append(machine)
        neighbours[machine].append(job)

    seen = set()
    for root in machines:
        reached = [] if root in seen else [root]
        seen.add(root)
        for node in reached:
            for child in neighbours[node]:
                if child not in seen:
                    seen.add(child)
                    parent[child] = node
                    reached.append(child)


def _rings(home: Ints, turn: Floats, machines: int) -> Ints:
    """Returns each node's successor in a ring of a machine and its jobs in turn."""
    owner = np.concatenate([home, len(home) + np.arange(machines)])
    nodes = np.lexsort((np.pad(turn, (0, machines), constant_values=-1), owner))
    following = np.empty_like(nodes)
    continues = np.append(np.diff(owner[nodes]) == 0, False)
    following[nodes] = np.where(continues, np.roll(nodes, -1), owner[nodes])
    return following


def decode(instance: Instance, shop: Shop, forest: Forest) -> Schedule:
    """Returns the schedule of an evaluated forest, in the order that it assumes."""
    n, m = shop.jobs, shop.machines
    helpers = n + np.flatnonzero(forest.share[n:] > 0)
    job = np.concatenate([np.arange(n), forest.parent[helpers]])
    machine = np.concatenate([forest.parent[:n], helpers])
    given = np.bincount(job[n:], forest.share[helpers], n)
    fraction = np.concatenate([np.maximum(0, 1 - given), forest.share[helpers]])

    if shop.releases and shop.families:
        turn = np.append(_in_turn(shop, forest), np.arange(n, len(job)))
    elif shop.releases:
        turn = np.argsort(shop.times[job, shop.row[machine], RELEASE], kind="stable")
    else:  # First the help and its family. Last, in turn, the same for a helped job.
        batch, first, last = shop.batch[job], np.full(n + m, NONE), np.full(n + m, NONE)
        helped = np.flatnonzero((given > 0) & shop.serial)
        first[helpers], last[machine[helped]] = batch[n:], batch[helped]
        stage = np.select([batch == first[machine], batch == last[machine]], [1, 3], 2)
        stage[n:], stage[helped] = 0, 4
        turn = np.lexsort((batch, stage))

    lanes = Lanes(np.arange(m), np.ones(m, np.int64))
    return Plan(instance, lanes, machine - n, job, fraction).take(turn).schedule()


def _in_turn(shop: Shop, forest: Forest) -> list[int]:
    following, jobs = forest.next.tolist(), []
    for node in range(shop.jobs, len(following)):
        while (node := following[node]) < shop.jobs:
            jobs.append(node)
    return jobs
