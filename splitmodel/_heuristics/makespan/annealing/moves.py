"""Drawing a move, which is a few edits that each give a node another parent."""

from splitmodel._heuristics.makespan.annealing.loads import length
from splitmodel._heuristics.makespan.annealing.state import (
    MAX_EDITS,
    NONE,
    PENALTY,
    PROCESSING,
    RELEASE,
    SETUP,
    TARGET,
    Forest,
    Shop,
)
from splitmodel._support.kernels import helper, uniform

SLOWEST = 1e6  # In targets. A longer time would drown the others in rounding errors.


@helper
def propose(shop: Shop, forest: Forest, late: int, allowance: float) -> int:
    """Writes a move into ``edits`` and returns its length, which is 0 if it is futile.

    ``late`` is a machine to favour, and ``allowance`` the most that the move may cost.
    """
    job = _some_job(shop, forest, late)
    home, there = forest.parent[job], _some_machine(shop, forest, job)
    edits, kind = forest.edits, uniform(forest.seed)
    edits[0, 0], edits[0, 1] = job, there
    if there == home:
        return int(shop.families and shop.releases)

    other = _next_job(forest, there)
    if forest.parent[there] == job:  # A helper stops, or becomes the home.
        edits[0, 0], edits[0, 1] = there, NONE
        edits[1, 0], edits[1, 1] = job, there
        edits[2, 0], edits[2, 1] = home, job
        return 1 if kind < 0.2 else 2 if kind < 0.4 else 3

    if shop.cuts and uniform(forest.seed) < 0.3:
        if kind < 0.6:  # A machine helps, and may hand its old task to another.
            task, spare = forest.parent[there], _some_machine(shop, forest, job)
            edits[0, 0], edits[0, 1] = there, job
            if kind < 0.3 or task == NONE:
                return 1
            spare = spare if forest.parent[spare] == job else home
            edits[1, 0], edits[1, 1] = spare, task
            return 2
        # A job leaves, and its old home helps the new one.
        edits[1, 0], edits[1, 1] = home, job if kind < 0.7 or other == there else other
        return 2

    if shop.families and uniform(forest.seed) < 0.2:
        count = _move_batch(shop, forest, job, there, 0)
        if kind < 0.3 or other == there:
            return count
        return _move_batch(shop, forest, other, home, count)

    count, third = 1, home
    if kind > 0.25 and other != there:  # A swap, or a chain of two.
        count, third = 2, home if kind < 0.75 else _some_machine(shop, forest, other)
        edits[1, 0], edits[1, 1] = other, third
        if third == there:
            return 0
    if shop.families or forest.links[job] > 0:
        return count
    return count if _least_cost(shop, forest, count) <= allowance else 0


@helper
def _some_job(shop: Shop, forest: Forest, late: int) -> int:
    """Draws a job, more often a split one or one of the late machine."""
    job, kind, draw = NONE, uniform(forest.seed), uniform(forest.seed)
    if kind < 0.2:
        job = _next_job(forest, late)
    elif kind < 0.4:
        job = forest.parent[shop.jobs + int(draw * shop.machines)]
    return job if 0 <= job < shop.jobs else int(draw * shop.jobs)


@helper
def _some_machine(shop: Shop, forest: Forest, job: int) -> int:
    """Draws a machine, more often one that is cheap for the job."""
    draw = uniform(forest.seed)
    if shop.times.shape[1] == 1:
        return shop.jobs + int(draw * shop.machines)
    return shop.jobs + int(shop.choices[job, int(draw * draw * draw * shop.machines)])


@helper
def _next_job(forest: Forest, machine: int) -> int:
    """Returns a machine's jobs in turn, or the machine itself if it has none."""
    job = forest.next[forest.cursor[machine]]
    job = forest.cursor[machine] = forest.next[job] if job == machine else job
    return job


@helper
def _move_batch(shop: Shop, forest: Forest, member: int, there: int, count: int) -> int:
    """Adds edits that move all of a family from one machine. Returns their number."""
    home = forest.parent[member]
    job = forest.next[home]
    while job != home and count < MAX_EDITS:
        if shop.batch[job] == shop.batch[member]:
            forest.edits[count, 0], forest.edits[count, 1] = job, there
            count += 1
        job = forest.next[job]
    return count


@helper
def _least_cost(shop: Shop, forest: Forest, count: int) -> float:
    """Estimates from below what moving one or two jobs costs, without doing it."""
    job, there = forest.edits[0, 0], forest.edits[0, 1]
    home = third = forest.parent[job]
    at_home = -length(shop, forest, job, home)
    at_there, at_third = length(shop, forest, job, there), 0.0
    if count == 2:
        other, third = forest.edits[1, 0], forest.edits[1, 1]
        at_there -= length(shop, forest, other, there)
        at_third = length(shop, forest, other, third)
        if third == home:
            at_home, at_third = at_home + at_third, 0.0

    cost, target, relieves = 0.0, forest.totals[TARGET], False
    for machine, change in ((home, at_home), (there, at_there), (third, at_third)):
        over = forest.work[machine] - target
        cost += shop.price[machine] * change
        cost += forest.weight[machine] * (max(0.0, over + change) - max(0.0, over))
        relieves |= change < 0 and (shop.releases or forest.parent[machine] != NONE)
    return cost - forest.totals[PENALTY] if relieves else cost


@helper
def admit(shop: Shop, forest: Forest, edit: int) -> bool:
    """Tells whether an edit is allowed, and chooses a moving job's place."""
    node, new = forest.edits[edit, 0], forest.edits[edit, 1]
    if new == NONE:
        return True

    job, machine, target = min(node, new), max(node, new), forest.totals[TARGET]
    whole = shop.times[job, shop.row[machine], PROCESSING]
    if not whole <= SLOWEST * target:
        return False

    if shop.serial:  # One helper works first, and the home last.
        home = forest.parent[job]
        longest = max(whole, shop.times[job, shop.row[home], PROCESSING])
        fits = shop.times[job, shop.row[machine], SETUP] + longest <= target
        if forest.links[job] > 0 or (
            node == machine and (forest.links[home] or not fits)
        ):
            return False

    above = new if node == machine or forest.links[job] > 0 else NONE
    while above != NONE:
        if above == node:
            return False
        above = forest.parent[above]

    if node == job:
        forest.edits[edit, 2] = _place(shop, forest, job, machine)
    return True


@helper
def _place(shop: Shop, forest: Forest, job: int, machine: int) -> int:
    """Returns the node to follow: by release date, or a member of the job's family."""
    if not (shop.families or shop.releases):
        return machine

    row, joins = shop.row[machine], shop.families
    date = shop.times[job, row, RELEASE]
    if shop.families and shop.releases:
        kind = uniform(forest.seed)
        joins = kind < 0.6
        date = uniform(forest.seed) * forest.totals[TARGET] if kind > 0.8 else date

    place, members, other = machine, 0, forest.next[machine]
    while other != machine:
        if other != job and joins and shop.batch[other] == shop.batch[job]:
            members += 1
            place = other if uniform(forest.seed) * members < 1 else place
        elif other != job and not members and shop.times[other, row, RELEASE] <= date:
            place = other
        other = forest.next[other]
    return place
