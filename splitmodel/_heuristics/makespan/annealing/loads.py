"""Keeping fractions, loads and costs up to date as a forest changes."""

from splitmodel._heuristics.makespan.annealing.state import (
    COST,
    LATE,
    NONE,
    PENALTY,
    PROCESSING,
    RELEASE,
    SETUP,
    TARGET,
    Forest,
    Shop,
)
from splitmodel._support.kernels import helper


@helper
def length(shop: Shop, forest: Forest, job: int, machine: int) -> float:
    """Returns the time for a job's setup and for what its helpers leave of it."""
    row, rest = shop.row[machine], max(0.0, 1.0 - forest.share[job])
    return shop.times[job, row, SETUP] + rest * shop.times[job, row, PROCESSING]


@helper
def _walk(shop: Shop, forest: Forest, machine: int) -> tuple[float, float, float]:
    """Runs through a machine's jobs, where families or release dates matter.

    Returns their end, the setup for its help, and the time that is not left for that.
    The help runs in order of release, beside its family, or with both of these last.
    """
    row, helped = shop.row[machine], forest.parent[machine]
    date = shop.times[helped, row, RELEASE] if helped != NONE else 0.0
    work = end = head = tail = 0.0
    last, prepared = NONE, False

    job = forest.next[machine]
    while job != machine:
        time, release = (
            length(shop, forest, job, machine),
            shop.times[job, row, RELEASE],
        )
        if shop.batch[job] == last:
            time -= shop.times[job, row, SETUP]
        work, end, last = work + time, max(end, release) + time, shop.batch[job]
        if release <= date or shop.families:
            head = end
        else:
            tail += time
        if helped != NONE:
            prepared = last == shop.batch[helped] or (prepared and not shop.releases)
        job = forest.next[job]

    forest.work[machine] = work
    setup = 0.0 if prepared or helped == NONE else shop.times[helped, row, SETUP]
    return end, setup, max(head, date) + setup + tail


@helper
def settle(shop: Shop, forest: Forest, machine: int) -> None:
    """Recomputes a machine, and those above it for as long as anything changes."""
    totals = forest.totals
    target = totals[TARGET]
    while True:
        row, job = shop.row[machine], forest.parent[machine]
        if shop.families or shop.releases:
            end, setup, taken = _walk(shop, forest, machine)
        else:
            end = forest.work[machine]
            setup = shop.times[job, row, SETUP] if job != NONE else 0.0
            taken = end + setup

        share, used = 0.0, forest.work[machine]
        if job != NONE and taken < target:
            whole = shop.times[job, row, PROCESSING]
            share = (target - taken) / whole if whole > target - taken else 1.0
            used, end = used + setup + share * whole, max(end, target)

        over, was_over = max(0.0, end - target), max(0.0, forest.end[machine] - target)
        penalty = forest.weight[machine] * (over - was_over)
        totals[COST] += penalty + shop.price[machine] * (used - forest.used[machine])
        totals[PENALTY] += penalty
        totals[LATE] += int(over > 0) - int(was_over > 0)
        forest.used[machine], forest.end[machine] = used, end

        if share == forest.share[machine]:
            return
        machine = _give(shop, forest, machine, share)


@helper
def _give(shop: Shop, forest: Forest, machine: int, share: float) -> int:
    """Sets the fraction that a helper takes. Returns the home that it relieves."""
    job = forest.parent[machine]
    home = forest.parent[job]
    before = length(shop, forest, job, home)
    forest.share[job] += share - forest.share[machine]
    forest.share[machine] = share
    forest.work[home] += length(shop, forest, job, home) - before
    return home


@helper
def refresh(shop: Shop, forest: Forest) -> None:
    """Recomputes everything from the parents, which also clears rounding errors."""
    nodes = shop.jobs + shop.machines
    for node in range(nodes):
        forest.share[node] = forest.work[node] = 0.0
        forest.used[node] = forest.end[node] = 0.0
        forest.links[node] = 0
    forest.totals[COST] = forest.totals[PENALTY] = forest.totals[LATE] = 0.0

    for job in range(shop.jobs):
        forest.work[forest.parent[job]] += length(shop, forest, job, forest.parent[job])
    for machine in range(shop.jobs, nodes):
        if forest.parent[machine] != NONE:
            forest.links[forest.parent[machine]] += 1
            forest.links[forest.parent[forest.parent[machine]]] += 1
        settle(shop, forest, machine)


@helper
def exchange(shop: Shop, forest: Forest, edit: int) -> None:
    """Carries out an edit, and leaves in its place the edit that undoes it."""
    node, new = forest.edits[edit, 0], forest.edits[edit, 1]
    old = forest.edits[edit, 1] = forest.parent[node]

    if node < shop.jobs:
        before, after = forest.previous[node], forest.next[node]
        forest.next[before], forest.previous[after] = after, before
        forest.cursor[old] = after if forest.cursor[old] == node else forest.cursor[old]
        before, forest.edits[edit, 2] = forest.edits[edit, 2], before
        after = forest.next[before]
        forest.next[before] = forest.previous[after] = node
        forest.previous[node], forest.next[node] = before, after

        forest.work[old] -= length(shop, forest, node, old)
        forest.work[new] += length(shop, forest, node, new)
        forest.links[old] -= forest.links[node]
        forest.links[new] += forest.links[node]
        first, second = old, new
    else:
        first, second = NONE, node
        if old != NONE:
            first = _give(shop, forest, node, 0.0)
            forest.links[old] -= 1
            forest.links[first] -= 1
        if new != NONE:
            forest.links[new] += 1
            forest.links[forest.parent[new]] += 1

    forest.parent[node] = new
    while second != NONE:
        settle(shop, forest, second)
        first, second = NONE, first
