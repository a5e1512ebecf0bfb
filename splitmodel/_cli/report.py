"""Results, told briefly."""

import numpy as np

from splitmodel._cli.terminal import print_facts, print_lines, print_table
from splitmodel._problem import Instance, Result, Schedule
from splitmodel._problem.confirmation import what_was_read
from splitmodel._problem.dispatch import natural_key
from splitmodel._problem.lateness import late_deliveries
from splitmodel._problem.wording import MAX_ROWS, end_text, late_rows, piece_rows

MAX_MACHINES = 20


def print_reading(instance: Instance) -> None:
    if lines := what_was_read(instance):
        print_lines(lines)
        print()


def print_result(result: Result) -> None:
    print_reading(result.schedule.instance)
    print_facts(result._summary(), result._all_notes())
    print()
    _print_late(result.schedule)
    if len(result.schedule) <= MAX_ROWS:
        header, *rows = piece_rows(result.schedule)
        print_table(header, rows, text_columns=2)
    else:
        _print_summary(result.schedule)


def _print_late(schedule: Schedule) -> None:
    if late := late_deliveries(schedule):
        header, *rows = late_rows(schedule.instance, late[:MAX_ROWS])
        print_table(header, rows)
        if len(late) > MAX_ROWS:
            print(f"And {len(late) - MAX_ROWS:,} more, which --json and -o list.")
        print()


def _print_summary(schedule: Schedule) -> None:
    instance = schedule.instance
    if instance.num_machines <= MAX_MACHINES:
        rows = []
        for machine in sorted(instance.machines, key=natural_key):
            i = instance.machines.index(machine)
            here = (schedule.machine <= i) & (i < schedule.machine + schedule.copies)
            end = end_text(instance, schedule.end[here].max(initial=0))
            rows.append([machine, here.sum(), f"{schedule.setup[here].sum():.6g}", end])
        print_table(["machine", "pieces", "setups", "end"], rows)
        print()

    pieces = np.bincount(schedule.job, schedule.copies)
    print(
        f"{pieces.sum():,.0f} pieces; jobs in more than one: {np.sum(pieces > 1):,}. "
        "Save the whole schedule with -o FILE."
    )
