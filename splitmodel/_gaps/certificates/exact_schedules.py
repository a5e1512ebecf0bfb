"""From a schedule in floats to a sequence of pieces in fractions."""

import heapq
import math
from fractions import Fraction

import numpy as np

from splitmodel._gaps.certificates.data import Data
from splitmodel._gaps.certificates.naming import Uncertifiable
from splitmodel._gaps.certificates.rational import decimal, simplest
from splitmodel._gaps.certificates.sequences import (
    Piece,
    sequence_value,
    sequence_violations,
)
from splitmodel._problem import Instance, Schedule

TOLERANCES = 1e-4, 1e-6, 1e-8, 1e-11, 1e-14  # By which a fraction may move, in turn.


def exact_schedule(
    instance: Instance, schedule: Schedule
) -> tuple[Fraction, tuple[Piece, ...]]:
    """Returns the best feasible rounding of the schedule, after its value."""
    data, pieces = Data(instance), _in_sequence(schedule.expanded())
    feasible = []
    for tolerance in TOLERANCES:
        rounded = _rounded(instance, pieces, tolerance)
        value = sequence_value(data, rounded)
        if not any(sequence_violations(instance, rounded, value)):
            feasible.append((value, rounded))
    if not feasible:
        raise Uncertifiable(
            "The best schedule is feasible in floating point, but no exact one was "
            "found near it. Try data with fewer digits."
        )
    return min(feasible, key=lambda found: found[0])


def _in_sequence(schedule: Schedule) -> list[tuple[int, int, float]]:
    """Keeps the order on each machine, and otherwise sorts by the start of work."""
    s = schedule
    in_turn, begin = np.argsort(s.start + s.end, kind="stable"), s.start + s.setup
    lanes = [in_turn[s.machine[in_turn] == i].tolist() for i in np.unique(s.machine)]
    merged = heapq.merge(*lanes, key=lambda k: begin[k])
    return [(int(s.machine[k]), int(s.job[k]), float(s.fraction[k])) for k in merged]


def _rounded(
    instance: Instance, pieces: list[tuple[int, int, float]], tolerance: float
) -> tuple[Piece, ...]:
    """Rounds all pieces of a job but one, which takes the rest."""
    fractions: dict[int, Fraction] = {}
    for j in range(instance.num_jobs):
        own = {k: x for k, (_, job, x) in enumerate(pieces) if job == j}
        if instance.lot[j] > 0 and instance.quantity[j] < math.inf:
            lot = decimal(instance.lot[j]) / decimal(instance.quantity[j])
            near = {k: round(x / lot) * lot for k, x in own.items()}
            last = max(own, key=lambda k: abs(own[k] - near[k]))
        else:
            near = {
                k: simplest(max(x - tolerance, 0), x + tolerance)
                for k, x in own.items()
            }
            last = max(own, key=own.__getitem__)
        near[last] += 1 - sum(near.values())
        fractions |= near
    return tuple(
        (i, j, fractions[k]) for k, (i, j, _) in enumerate(pieces) if fractions[k]
    )
