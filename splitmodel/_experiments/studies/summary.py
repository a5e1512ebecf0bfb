"""A study's rows, taken together over the seeds."""

import math
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from splitmodel._experiments.studies.rows import Row
from splitmodel._files.latex import escaped, tabular

TEXT_COLUMNS = 5


class Summary(NamedTuple):
    """One formulation or method at one size.

    Of its ``cases``, those ``measured`` have a ratio, which is exact for those
    ``proven`` and an upper end for the others. The last four fields are over the
    measured cases, except that ``seconds`` is the mean of all that were timed.
    """

    generator: str
    size: str
    role: str
    name: str
    solver: str
    cases: int
    measured: int
    proven: int
    least: float | None
    mean: float | None
    worst: float | None
    seconds: float | None


def summarise(rows: Iterable[Row]) -> list[Summary]:
    groups: dict[tuple[str, str, str, str, str], list[Row]] = {}
    for row in rows:
        if row.role != "optimum":
            key = row.generator, row.size, row.role, row.name, row.solver
            groups.setdefault(key, []).append(row)

    lines = []
    for key, group in groups.items():
        ratios = [row.ratio for row in group if row.ratio is not None]
        times = [row.seconds for row in group if row.seconds is not None]
        counts = len(group), len(ratios), sum(row.proven for row in group)
        least, worst = min(ratios, default=None), max(ratios, default=None)
        mean, seconds = (
            fmean(values) if values else None for values in (ratios, times)
        )
        lines.append(Summary(*key, *counts, least, mean, worst, seconds))
    return lines


def cells(lines: Iterable[Summary]) -> list[list[str]]:
    """Returns the header and the lines as text. An unproven ratio shows as ≤."""

    def ratio(value: float | None, exact: bool) -> str:
        if value is None or value == math.inf:
            return "-" if value is None else "inf" if exact else "≤ inf"
        return f"{value:.4f}" if exact else f"≤ {math.ceil(value * 1e4) / 1e4:.4f}"

    table = [list(Summary._fields)]
    for line in lines:
        ratios = (ratio(value, line.proven == line.measured) for value in line[8:11])
        seconds = "-" if line.seconds is None else f"{line.seconds:.2f}"
        table.append([*map(str, line[:8]), *ratios, seconds])
    return table


def latex(lines: Iterable[Summary]) -> str:
    header, *body = ([*map(escaped, row)] for row in cells(lines))
    return tabular(("l" * TEXT_COLUMNS).ljust(len(header), "r"), header, body)
