"""Lots, least pieces and most machines, as rows that any model of pieces can take."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from splitmodel._problem import Instance, Ints
from splitmodel._problem.lots import Lots
from splitmodel._solvers import Program

# A job of more lots is cut anywhere, and rounded afterwards. That only relaxes a model,
# and costs less than a solver's tolerance.
MOST_LOTS = 1e6


def with_lots(
    program: Program,
    instance: Instance,
    machine: Ints,
    job: Ints,
    share: Ints,
    present: Ints | None = None,
) -> Program:
    """Appends rows and columns by which some pieces heed the instance's limits.

    ``share`` gives the column of each piece's fraction, and ``present`` that of a
    binary for whether it exists, even without work. The new columns are each piece's
    whole lots, whether it has the job's rest, and whether it and its pair are used.
    """
    if not instance.has_lots:
        return program

    lots, pieces, old = Lots.of(instance), len(job), len(program.cost)
    keys, pair = np.unique(job * instance.num_machines + machine, return_inverse=True)
    size, counted = lots.size[job], lots.size[job] <= MOST_LOTS
    has_rest = counted & (lots.rest[job] > 0)
    limited = (lots.most < instance.num_machines)[job]
    marked = limited | (lots.least[job] > 0)

    upper = np.concatenate(
        [np.floor(size) * counted, has_rest, marked, np.bincount(pair, limited) > 0]
    )
    columns = sparse.eye_array(old + len(upper), format="csr")
    count, odd, used = (columns[old + k * pieces + np.arange(pieces)] for k in range(3))
    x, on_pair = columns[share], columns[old + 3 * pieces :]
    diagonal = sparse.diags_array

    least = np.where(counted, np.minimum(lots.least_odd, lots.least_multiple)[job], 0)
    least = np.maximum(least, lots.least[job]) * (lots.least[job] > 0) / size
    in_lots = diagonal(size) @ x - count - diagonal(lots.rest[job]) @ odd
    machines = sums(keys // instance.num_machines, instance.num_jobs) @ on_pair
    rows: list[tuple[sparse.csr_array, ArrayLike, ArrayLike]] = [  # With their sides.
        (in_lots[counted], 0, 0),
        (sums(job, instance.num_jobs) @ odd, -np.inf, 1),
        ((x - used)[marked], -np.inf, 0),
        ((diagonal(least) @ used - x)[least > 0], -np.inf, 0),
        ((used - on_pair[pair])[limited], -np.inf, 0),
        (machines, -np.inf, lots.most),
    ]
    if present is not None:
        rows.append(((columns[present] - used)[marked], -np.inf, 0))

    lows = [np.broadcast_to(low, block.shape[0]) for block, low, _ in rows]
    highs = [np.broadcast_to(high, block.shape[0]) for block, _, high in rows]
    nothing = np.zeros(len(upper))
    matrix = sparse.vstack([program.matrix @ columns[:old], *(row[0] for row in rows)])
    matrix.eliminate_zeros()
    return replace(
        program,
        matrix=matrix,
        cost=np.append(program.cost, nothing),
        row_lower=np.concatenate([program.row_lower, *lows]),
        row_upper=np.concatenate([program.row_upper, *highs]),
        lower=np.append(program.lower, nothing),
        upper=np.append(program.upper, upper),
        integer=np.append(program.integer, np.ones(len(upper), bool)),
        magnitude=np.append(program.magnitude, nothing),
    )


def sums(group: Ints, groups: int) -> sparse.csc_array:
    """Returns the matrix that adds up the rows of each group."""
    return sparse.eye_array(groups, format="csc")[:, group]
