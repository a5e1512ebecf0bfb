"""A preemptive timetable as long as the busiest machine or job.

The times are padded to a square matrix whose rows and columns have equal sums, from
which perfect matchings are peeled. They are integers, so that nothing is left over.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

Matrix = dict[Any, dict[Any, int]]


def timetable(times: Mapping[tuple[int, int], int]) -> list[list[int]]:
    """Returns [machine, job, start, end] for each piece of the positive ``times``.

    The jobs that have only one machine cannot meet themselves, so they share a column.
    They run in the order in which they are given.
    """
    machines_of = Counter(job for _, job in times)
    queues: dict[tuple[int, int], deque[list[int]]] = defaultdict(deque)
    for (i, j), time in times.items():
        queues[i, j if machines_of[j] > 1 else ~i].append([j, time])
    totals = {cell: sum(time for _, time in queue) for cell, queue in queues.items()}

    pieces: dict[int, list[list[int]]] = defaultdict(list)
    now = 0
    for matching, duration in _peel(_padded(totals)):
        for (side, i), (other_side, column) in matching.items():
            if side == other_side == "real":
                _work(queues[i, column], pieces[i], i, now, now + duration)
        now += duration
    return [piece for on_machine in pieces.values() for piece in on_machine]


def _work(
    queue: deque[list[int]], pieces: list[list[int]], machine: int, now: int, end: int
) -> None:
    while now < end:
        job, left = queue[0]
        until = min(now + left, end)
        if pieces and pieces[-1][1::2] == [job, now]:
            pieces[-1][3] = until
        else:
            pieces.append([machine, job, now, until])
        queue[0][1] -= until - now
        if not queue[0][1]:
            queue.popleft()
        now = until


def _padded(totals: Mapping[tuple[int, int], int]) -> Matrix:
    """Returns [[T, idle time of machines], [idle time of jobs, T transposed]]."""
    matrix: Matrix = defaultdict(dict)
    for (i, j), time in totals.items():
        matrix["real", i]["real", j] = matrix["mirror", j]["mirror", i] = time

    length = max(sum(row.values()) for row in matrix.values())
    for (side, k), row in matrix.items():
        if idle := length - sum(row.values()):
            row["mirror" if side == "real" else "real", k] = idle
    return dict(matrix)


def _peel(matrix: Matrix) -> Iterator[tuple[dict[Any, Any], int]]:
    """Yields matchings with their durations. Each keeps what it can of the last."""
    column_of: dict[Hashable, Hashable] = {}
    while any(matrix.values()):
        for row in [row for row in matrix if row not in column_of]:
            _augment(matrix, column_of, row)
        duration = min(matrix[row][column] for row, column in column_of.items())
        yield column_of, duration
        for row, column in list(column_of.items()):
            matrix[row][column] -= duration
            if not matrix[row][column]:
                del matrix[row][column], column_of[row]


def _augment(matrix: Matrix, column_of: dict[Any, Any], root: Hashable) -> None:
    """Matches a row along a shortest path, which exists by Birkhoff's theorem."""
    row_of = {column: row for row, column in column_of.items()}
    reached_from: dict[Any, Any] = {}
    rows = [root]
    for row in rows:
        for column in (c for c in matrix[row] if c not in reached_from):
            reached_from[column] = row
            if column in row_of:
                rows.append(row_of[column])
                continue
            while column is not None:
                source = reached_from[column]
                column_of[source], column = column, column_of.get(source)
            return
