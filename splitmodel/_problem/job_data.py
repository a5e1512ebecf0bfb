"""The numbers of a job that do not depend on the machine."""

from typing import NamedTuple

import numpy as np

from splitmodel._problem.arrays import LARGEST, Bools, Floats, check_range, to_floats
from splitmodel._problem.names import Names
from splitmodel._support import InputError


class JobData(NamedTuple):
    """One read-only entry a job. Infinity says that the job has no such number."""

    weight: Floats
    due: Floats
    quantity: Floats
    lot: Floats
    min_lot: Floats
    max_machines: Floats


def job_data(jobs: Names, **given: object) -> JobData:
    """Validates each of the fields, which is one number or one a job."""
    data = JobData(
        **{name: _column(name, values, jobs) for name, values in given.items()}
    )

    def refuse(field: str, bad: Bools, remedy: str) -> None:
        if bad.any():
            job = int(bad.argmax())
            value = getattr(data, field)[job]
            raise InputError(f"The {field} of job {jobs[job]!r} is {value:g}. {remedy}")

    check_range(data.weight, lambda j: f"The weight of job {jobs[j]!r}", may_bar=False)
    refuse(
        "due", ~(data.due > -LARGEST), "Give a time, or null (None) for no due date."
    )
    counted, most = np.isfinite(data.quantity), data.max_machines
    refuse("quantity", ~(data.quantity > 0), "Give a number above 0, or null (None).")
    refuse("max_machines", ~(most >= 1) | (most != np.floor(most)), "Give 1, 2, 3, ...")
    for field in ("lot", "min_lot"):
        amount = getattr(data, field)
        refuse(field, ~(amount >= 0), "Give a number, 0 or more.")
        refuse(
            field, ~counted & (amount > 0) & (amount < np.inf), "Give a quantity too."
        )
    return data


def _column(field: str, values: object, jobs: Names) -> Floats:
    column = to_floats(field, values)
    if column.shape not in ((), (len(jobs),)):
        raise InputError(
            f"{field} needs one number, or one for each of {len(jobs)} jobs."
        )
    return np.broadcast_to(column, len(jobs))
