"""Results, told briefly."""

import numpy as np

from splitmodel._cli.terminal import number, print_facts, print_table
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._problem.schedule import Schedule

MAX_PIECES = 40
MAX_MACHINES = 20


def describe(instance: Instance) -> str:
    jobs, machines = instance.num_jobs, instance.num_machines
    return (
        f"{jobs:,} job{'s' * (jobs > 1)} on "
        f"{machines:,} machine{'s' * (machines > 1)}, {instance.mode}"
    )


def print_result(result: Result) -> None:
    schedule, guarantee = result.schedule, result.guarantee
    print_facts(
        {
            "Instance": describe(schedule.instance),
            "Method": result.method,
            schedule.instance.objective.capitalize(): number(result.value),
            "Lower bound": number(result.lower_bound),
            "Quality": _quality(result),
            "Guarantee": "none proven"
            if guarantee is None
            else f"at most {number(guarantee)} times the optimum",
        }
    )
    print()
    if len(schedule) <= MAX_PIECES:
        _print_pieces(schedule)
    else:
        _print_summary(schedule)


def _quality(result: Result) -> str:
    if result.status == "optimal":
        return "optimal"
    if result.ratio == np.inf:
        return "unknown, as the bound is 0"
    return f"at most {np.ceil(1e4 * (result.ratio - 1)) / 100:.2f}% above the optimum"


def _print_pieces(schedule: Schedule) -> None:
    pieces = list(schedule)
    rows = []
    for k in np.lexsort((schedule.end, schedule.start, schedule.machine)):
        machine, job, fraction, *times, copies = pieces[k]
        if copies > 1:
            machine += (
                f" to {schedule.instance.machines[schedule.machine[k] + copies - 1]}"
            )
        rows.append([machine, job, f"{fraction:.4g}", *(f"{t:.6g}" for t in times)])
    print_table(["machine", "job", "fraction", "start", "setup", "end"], rows, 2)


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
