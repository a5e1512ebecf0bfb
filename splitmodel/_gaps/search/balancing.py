"""Many tiny load-balancing LPs at once, by the simplex method on stacked tableaus.

A call of a solver costs as much as hundreds of these.
"""

import numpy as np

from splitmodel._problem import Bools, Floats, Ints

_SMALL = 1e-10


def balance(
    work: Floats, job: Ints, usable: Bools, fixed: Floats
) -> tuple[Floats, Floats]:
    """Minimises, for each case, the largest of the loads ``fixed + work @ x``.

    ``work`` is indexed [load, column], ``usable`` [case, column] and ``fixed`` [case,
    load]. The usable columns of each ``job`` sum to 1, if it has any. Returns x, and
    the dual weights of the loads.
    """
    (loads, columns), cases = work.shape, np.arange(len(usable))
    job = np.unique(job, return_inverse=True)[1]
    member = job == np.arange(job.max(initial=-1) + 1)[:, None]

    # At first each job is on its fastest column, and the top load is the objective.
    x = np.zeros((len(cases), columns + loads))
    tableau = np.zeros((len(cases), loads + len(member), columns + loads + 1))
    basis = np.zeros(tableau.shape[:2], dtype=int)
    basis[:, :loads] = columns + np.arange(loads)
    if columns:
        slowness = np.where(usable, work.max(axis=0), 1e300)
        basis[:, loads:] = np.where(member, slowness[:, None], np.inf).argmin(axis=2)
    first, needed = basis[:, loads:], usable @ member.T
    start = fixed + (work.T[first] * needed[:, :, None]).sum(axis=1)
    tableau[:, :loads, :columns] = work - work.T[first[:, job]].transpose(0, 2, 1)
    tableau[:, :loads, columns:-1], tableau[:, :loads, -1] = np.eye(loads), -start
    tableau[:, loads:, :columns], tableau[:, loads:, -1] = member, needed
    tableau[:, :, :columns] *= usable[:, None]

    top = start.argmax(axis=1)
    cost = tableau[cases, top]
    tableau[:, :loads] -= cost[:, None]

    for _ in range(10 * (loads + columns)):
        going = np.flatnonzero(cost[:, :-1].min(axis=1) < -_SMALL)
        if not len(going):
            break
        table, each = tableau[going], np.arange(len(going))
        entering = cost[going, :-1].argmin(axis=1)
        column = table[each, :, entering]
        ratio = np.maximum(table[:, :, -1], 0) / np.maximum(column, _SMALL)
        leaving = np.where(column > _SMALL, ratio, np.inf).argmin(axis=1)

        row = table[each, leaving] / np.maximum(column[each, leaving, None], _SMALL)
        table -= column[:, :, None] * row[:, None]
        table[each, leaving] = row
        cost[going] -= cost[going, entering, None] * row
        tableau[going], basis[going, leaving] = table, entering

    np.add.at(x, (cases[:, None], basis), tableau[:, :, -1])
    return x[:, :columns], np.maximum(cost[:, columns:-1], 0)
