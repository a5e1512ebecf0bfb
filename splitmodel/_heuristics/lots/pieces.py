"""Annealing over one list of all pieces, in plain Python.

It asks only for a schedule's value, so it suits preemptive mode and users' objectives.
"""

import math

import numpy as np

from splitmodel._heuristics.completion.cooling import cool
from splitmodel._problem import Floats, Instance, Schedule
from splitmodel._problem.lots import Lots, timed
from splitmodel._solvers import Deadline

MAX_PIECES = 3000
SHIFT, MOVE, SWAP = 0.25, 0.5, 0.65  # A draw below each picks it. The rest cut a job.
CLOCK_STEPS = 150  # That timing a short list counts as.

Pieces = list[tuple[int, int, float]]  # Machine, job and amount in lots, in turn.


def pieces_of(schedule: Schedule, lots: Lots) -> Pieces:
    """Lists the pieces with work of a feasible schedule, by their ends."""
    schedule = schedule.expanded()
    turn = np.lexsort((schedule.start, schedule.end))
    turn = turn[schedule.fraction[turn] > 0]
    job, fraction = schedule.job[turn], schedule.fraction[turn]

    amount, by_job = lots.size[job], np.argsort(job, kind="stable")
    for j, own in enumerate(np.split(by_job, np.bincount(job).cumsum()[:-1])):
        if len(own) > 1:
            own = own[np.argsort(-fraction[own], kind="stable")]
            own, noise = np.split(own, [int(lots.pieces[j])])
            amount[own], amount[noise] = lots.rounded(j, fraction[own]), 0
    columns = schedule.machine[turn].tolist(), job.tolist(), amount.tolist()
    return [piece for piece in zip(*columns, strict=True) if piece[2] > 0]


def anneal_list(
    start: Schedule, steps: int, rng: np.random.Generator, deadline: Deadline
) -> Schedule:
    """Tries about that many moves, or cools by the deadline. The result is no worse."""
    instance, lots = start.instance, Lots.of(start.instance)
    pieces, best, value = pieces_of(start, lots), start, start.value

    def try_moves(draws: Floats, slack: Floats) -> float:
        nonlocal pieces, best, value
        for step, allowed in enumerate(slack.tolist()):
            slack[step] = math.inf
            if (trial := _changed(pieces, instance, lots, rng)) is None:
                continue
            machine, job, amount = map(np.array, zip(*trial, strict=True))
            found = timed(instance, machine, job, amount / lots.size[job])
            slack[step] = found.value - value
            if slack[step] <= allowed:
                pieces, value = trial, found.value
                best = found if value < best.value else best
        deadline.clock.count(len(slack) * (CLOCK_STEPS + len(pieces)))
        return value

    jobs = instance.num_jobs
    cool(try_moves, draws=0, steps=steps, jobs=jobs, rng=rng, deadline=deadline)
    return best


def _changed(
    pieces: Pieces, instance: Instance, lots: Lots, rng: np.random.Generator
) -> Pieces | None:
    """Returns the list after a random move, or ``None`` if that breaks a limit."""
    trial, kind = pieces.copy(), rng.random()
    k, place = rng.integers(len(pieces), size=2).tolist()
    (i, j, amount), (other_machine, other_job, other_amount) = pieces[k], pieces[place]
    machine = int(rng.integers(instance.num_machines))

    if kind < MOVE:
        del trial[k]
        trial.insert(place, (i if kind < SHIFT else machine, j, amount))
    elif kind < SWAP:
        trial[k], trial[place] = (
            (i, other_job, other_amount),
            (other_machine, j, amount),
        )
    else:
        trial = _cut(pieces, k, machine, place, rng)

    for job in {j, other_job}:
        machines = {piece[0] for piece in trial if piece[1] == job}
        least = min(piece[2] for piece in trial if piece[1] == job)
        if len(machines) > lots.most[job] or least < lots.least[job]:
            return None
        if not instance.allowed[list(machines), job].all():
            return None
    return trial


def _cut(
    pieces: Pieces, k: int, machine: int, place: int, rng: np.random.Generator
) -> Pieces:
    """Hands a part of piece k to another of its job, or to a new one at a place."""
    (i, j, amount), trial = pieces[k], pieces.copy()
    part = math.floor(amount * rng.random() ** 3) + rng.choice([1, amount % 1])
    part = min(float(part), amount)
    trial[k] = i, j, amount - part

    chosen = int(rng.choice([c for c, piece in enumerate(pieces) if piece[1] == j]))
    if chosen == k:
        trial.insert(place, (machine, j, part))
    else:
        trial[chosen] = trial[chosen][0], j, trial[chosen][2] + part
    return [piece for piece in trial if piece[2] > 0]
