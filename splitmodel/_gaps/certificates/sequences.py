"""The proof that the optimum is at most a value: a schedule, in fractions.

It is a sequence of pieces without times. Each starts as early as the pieces before it
allow, so no two can clash.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from splitmodel._gaps.certificates.data import Data
from splitmodel._gaps.certificates.rational import decimal, shown
from splitmodel._problem import Instance

Piece = tuple[int, int, Fraction]  # A machine, a job, and the fraction of the job.


def sequence_value(data: Data, pieces: Sequence[Piece]) -> Fraction:
    clock = dict.fromkeys(data.machines, Fraction(0))
    completion = dict.fromkeys(data.jobs, Fraction(0))
    worked_until = dict.fromkeys(data.jobs, Fraction(0))
    prepared: dict[int, int] = {}
    for i, j, fraction in pieces:
        setup = 0 if prepared.get(i) == data.batch(j) else data.s[i, j]
        begin, work = max(clock[i], data.r[i, j]) + setup, fraction * data.p[i, j]
        if data.mode == "preemptive" and work > 0:
            begin = max(begin, worked_until[j])
            worked_until[j] = begin + work
        clock[i], prepared[i] = begin + work, data.batch(j)
        completion[j] = max(completion[j], clock[i])
    return data.value(completion)


def sequence_violations(
    instance: Instance, pieces: Sequence[Piece], value: Fraction
) -> Iterator[str]:
    """Yields nothing only if the pieces are a schedule of at most that value."""
    data = Data(instance)
    of_job: list[list[Piece]] = [[] for _ in data.jobs]
    for number, (i, j, fraction) in enumerate(pieces, 1):
        if (i, j) not in data.p:
            yield f"Piece {number} uses a pair that the instance lacks or bars."
            return
        if fraction <= 0:
            yield f"Piece {number} has the fraction {shown(fraction)}."
        of_job[j].append((i, j, fraction))

    for j, own in enumerate(of_job):
        if sum(fraction for _, _, fraction in own) != 1:
            yield f"The fractions of job {j} do not sum to 1."
        if data.mode == "nonpreemptive" and len(own) > 1:
            yield f"Job {j} is cut, in nonpreemptive mode."
        yield from _lot_violations(instance, j, own)
    if (reached := sequence_value(data, pieces)) > value:
        yield f"The schedule has the value {shown(reached)}, above {shown(value)}."


def _lot_violations(instance: Instance, j: int, own: list[Piece]) -> Iterator[str]:
    if len({i for i, _, _ in own}) > instance.max_machines[j]:
        yield f"Job {j} is on more machines than it may be."
    if len(own) < 2 or instance.quantity[j] == math.inf:
        return

    amounts = [fraction * decimal(instance.quantity[j]) for _, _, fraction in own]
    lot = decimal(instance.lot[j])
    if min(amounts) < decimal(instance.min_lot[j]):
        yield f"Job {j} has a piece below its least quantity."
    if lot and sum(amount % lot != 0 for amount in amounts) > 1:
        yield f"Job {j} has several pieces that are no multiple of its lot."
