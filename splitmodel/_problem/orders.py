"""Orders: weighted sets of jobs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from splitmodel._problem.arrays import LARGEST, check_range, to_floats
from splitmodel._problem.names import Names
from splitmodel._support import InputError, unknown


@dataclass(frozen=True)
class Order:
    """Jobs that count as complete when the last of them is.

    Parameters
    ----------
    jobs
        By name or by position. An ``Instance`` keeps positions.
    weight, name
        The name is O1, O2 and so on by default.
    due
        The time after which it is late, if any.
    """

    jobs: Sequence[Any]
    weight: float = 1.0
    name: str | None = None
    due: float | None = None


def resolve_orders(orders: Iterable[Order], jobs: Names) -> tuple[Order, ...]:
    """Returns the orders validated, named, and with their jobs as positions."""
    resolved = tuple(_resolve(order, k, jobs) for k, order in enumerate(orders))
    Names("order", [order.name or "" for order in resolved])
    return resolved


def _resolve(order: Order, position: int, jobs: Names) -> Order:
    if not isinstance(order, Order):
        raise InputError(f"orders holds {order!r:.40}. Give Order(jobs, weight, name).")

    name = f"O{position + 1}" if order.name is None else order.name
    what = f"The weight of order {name!r}"
    weight = to_floats(what, order.weight)
    if weight.ndim:
        raise InputError(f"{what} is a list. Give one number.")
    check_range(weight, lambda: what, may_bar=False)

    listed = isinstance(order.jobs, Iterable) and not isinstance(order.jobs, str)
    members = [_position(job, name, jobs) for job in order.jobs] if listed else []
    if not members:
        raise InputError(f"Order {name!r} lists no jobs. Give it a list of jobs.")

    due = to_floats(f"The due date of order {name!r}", order.due)
    if due.ndim or not due > -LARGEST:
        raise InputError(
            f"Order {name!r} is due at {order.due!r:.40}. Give one number."
        )
    date = None if due == np.inf else float(due)
    return Order(tuple(dict.fromkeys(members)), float(weight), name, date)


def _position(job: object, order: str, jobs: Names) -> int:
    if isinstance(job, Integral) and 0 <= int(job) < len(jobs):
        return int(job)
    if isinstance(job, str) and (position := jobs.find(job)) is not None:
        return position
    raise InputError(f"Order {order!r}: {unknown('job', job, jobs[:10_000])}")
