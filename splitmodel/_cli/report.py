"""Results, told briefly."""

import numpy as np

from splitmodel._cli.terminal import print_facts, print_table
from splitmodel._problem import COLUMNS, MAX_PIECES, Result, Schedule, piece_rows

MAX_MACHINES = 20


def print_result(result: Result) -> None:
    print_facts(result._summary(), result.notes)
    print()
    if len(result.schedule) <= MAX_PIECES:
        print_table(COLUMNS, piece_rows(result.schedule), text_columns=2)
    else:
        _print_summary(result.schedule)


def _print_summary(schedule: Schedule) -> None:
    instance = schedule.instance
    if instance.num_machines <= MAX_MACHINES:
        rows = []
        for i, machine in enumerate(instance.machines):
            here = (schedule.machine <= i) & (i < schedule.machine + schedule.copies)
            times = schedule.setup[here].sum(), schedule.end[here].max(initial=0)
            rows.append([machine, here.sum(), *(f"{t:.6g}" for t in times)])
        print_table(["machine", "pieces", "setups", "end"], rows)
        print()

    pieces = np.bincount(schedule.job, schedule.copies)
    print(
        f"{pieces.sum():,.0f} pieces; jobs in more than one: {np.sum(pieces > 1):,}. "
        "Save the whole schedule with -o FILE."
    )
