"""What a file may hold. Readers check before they allocate."""

from splitmodel._support import InputError

MAX_BYTES = 2**28
MAX_COMPRESSION = 100
MAX_DEPTH = 20
MAX_CELLS = 20_000_000
MAX_TEXT = 32_767  # Characters in a cell.
MAX_PAIRS = 50_000_000
MAX_CONTAINERS = 10_000_000
MAX_PIECES = 5_000_000
MAX_LANES = 20_000_000


def check_limit(count: int, limit: int, what: str, remedy: str) -> None:
    if count > limit:
        raise InputError(
            f"There are {count:,} {what}, beyond the limit of {limit:,}. {remedy}"
        )


def check_pairs(machines: int, jobs: int) -> None:
    """Refuses a table of times that is too large to be held in full."""
    check_limit(
        machines * jobs,
        MAX_PAIRS,
        "pairs of a machine and a job",
        "For identical machines, give each job one time.",
    )


def check_cells(count: int) -> None:
    check_limit(count, MAX_CELLS, "cells or more", "Use JSON, or a smaller table.")
