"""One step towards a larger gap, as a linear program.

It holds a fractional point and the good schedules of the current times. It moves the
times and the point together, to first order, so that the point stays feasible at the
guess 1 and the best of those schedules becomes as long as possible.
"""

import numpy as np

from splitmodel._gaps.certificates.floats import as_program
from splitmodel._gaps.search.candidate import Candidate
from splitmodel._gaps.search.landscape import Landscape, Point
from splitmodel._gaps.search.schedules import schedule_slopes
from splitmodel._gaps.search.sloped import value_of
from splitmodel._problem import Floats
from splitmodel._solvers import Program

PENALTY = 10.0  # The price of exceeding the guess.
THRIFT = 1e-4  # The price of time, which makes useless times vanish.
SCHEDULES = 60  # How many join the LP at once.
TANGENTS = 4  # How many earlier gradients of an opaque formulation do.


def next_step(
    landscape: Landscape,
    candidate: Candidate,
    point: Point,
    box: tuple[Floats, Floats],
    tangents: list[Floats],
    floors: Point,
    blur: float,
) -> tuple[Floats, Point, float] | None:
    """Returns the next times within the box, their point, and the gap they promise.

    An opaque formulation has only its value, whose gradient cannot show a kink. So its
    gradients are collected in ``tangents``, and the latest all stay as rows.
    """
    model, slopes = landscape.linearised(candidate, point)
    lp, names = as_program(model, 1.0, value_of), list(model.bounds)
    data = candidate.data
    schedules = _distinct(schedule_slopes(candidate, landscape.mode, blur), data)

    # The columns are the point, the times, the optimum and the excess over the guess.
    rows = np.hstack([np.vstack([lp.matrix.toarray(), lp.cost]), slopes])
    rows = np.hstack([rows, np.zeros((len(rows), 2))])
    rows[-1, -1] = -1
    row_lower = np.append(lp.row_lower, -np.inf) + slopes @ data
    row_upper = np.append(lp.row_upper, 1 - lp.offset) + slopes @ data
    if landscape.opaque:
        for slope in tangents[-TANGENTS:]:
            # A value scales with the times, so its tangents pass through the origin.
            # One that lies above the value here is lowered to it.
            above = max(0.0, float(slope @ data) - lp.offset)
            rows = np.vstack([rows, np.r_[0 * lp.cost, slope, 0, -1]])
            row_lower = np.append(row_lower, -np.inf)
            row_upper = np.append(row_upper, 1 + above)
        tangents.append(slopes[-1])
    price = np.full(len(data), -10 * THRIFT if blur else THRIFT)

    def solve(held: Floats) -> Floats | None:
        cuts = np.zeros((len(held), rows.shape[1]))
        cuts[:, len(names) : -2], cuts[:, -2] = -held, 1
        program = Program(
            matrix=np.vstack([rows, cuts]),
            cost=np.concatenate([0 * lp.cost, price, [-1, PENALTY]]),
            row_lower=np.append(row_lower, np.full(len(held), -np.inf)),
            row_upper=np.append(row_upper, np.zeros(len(held))),
            lower=np.concatenate([floored(lp, names, floors), box[0], [0, 0]]),
            upper=np.concatenate([lp.upper, box[1], [np.inf, np.inf]]),
            integer=np.append(lp.integer, [False] * (len(data) + 2)),
        )
        return landscape.solve(program)

    chosen, found = np.arange(len(schedules)) < SCHEDULES, None
    for _ in range(4):
        if (values := solve(schedules[chosen])) is None:
            break
        moved, (length, excess) = values[len(names) : -2], values[-2:]
        point = dict(zip(names, values.tolist(), strict=False))
        found = moved, point, length / (1 + excess)

        shorter = np.flatnonzero((schedules @ moved < length - 1e-7) & ~chosen)
        if not len(shorter):
            break
        chosen[shorter[np.argsort(schedules[shorter] @ moved)[:SCHEDULES]]] = True
    return found


def floored(program: Program, names: list[str], floors: Point) -> Floats:
    """Returns the variables' lower bounds, raised to the floors that they have."""
    least = [floors.get(name, -np.inf) for name in names]
    return np.clip(least, program.lower, program.upper)


def _distinct(schedules: Floats, data: Floats) -> Floats:
    """Returns each row once, with the shortest schedule first."""
    fingerprints = schedules @ np.sin(np.arange(len(data)) + 1)
    rows = schedules[np.unique(fingerprints.round(9), return_index=True)[1]]
    return rows[np.argsort(rows @ data, stable=True)]
