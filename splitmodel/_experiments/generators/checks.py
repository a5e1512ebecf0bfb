"""What generators check before they allocate."""

import math

from splitmodel._language import MAX_PAIRS
from splitmodel._support import InputError


def check_fits(machines: int, jobs: int, remedy: str) -> None:
    """Refuses a table of times that no formulation would take."""
    if machines * jobs > MAX_PAIRS:
        raise InputError(
            f"The instance would have {_about(machines)} machines and {_about(jobs)} "
            f"jobs, and the limit is {MAX_PAIRS:,} machine–job pairs. {remedy}"
        )


def _about(count: int) -> str:
    return f"{count:,}" if count < 10**12 else f"over 10^{int(math.log10(count))}"
