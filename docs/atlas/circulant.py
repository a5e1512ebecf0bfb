"""A class to search: dense instances that are symmetric under a rotation."""

import numpy as np

import splitmodel as sm

WORK, SETUP, OFFSETS = (0, 2, 4, 6, 9, 12, 18), range(7), range(1, 32)


def circulant(
    machines=(3, 4, 5),
    offsets_a=OFFSETS,
    p_a=WORK,
    s_a=SETUP,
    offsets_b=OFFSETS,
    p_b=WORK,
    s_b=SETUP,
    p_home=WORK,
    s_home=SETUP,
    p_shared=WORK,
    s_shared=SETUP,
):
    """Each machine is home to two jobs, a and b. One more job may run anywhere.

    The bits of its offsets say on which machines, counted from home, a job may run.
    Job a may also run at home, with other times.
    """

    def rotations(row):
        return [np.roll(row, shift) for shift in range(machines)]

    a, b = (bits >> np.arange(machines) & 1 for bits in (offsets_a, offsets_b))
    if not b.any():
        return None
    everywhere = np.ones(machines)
    processing = [
        *rotations([p_home, *np.where(a, p_a, np.inf)[1:]]),
        *rotations(np.where(b, p_b, np.inf)),
        p_shared * everywhere,
    ]
    setup = [
        *rotations([s_home, *s_a * everywhere[1:]]),
        *rotations(s_b * everywhere),
        s_shared * everywhere,
    ]
    return sm.Instance(np.transpose(processing), setup=np.transpose(setup))
