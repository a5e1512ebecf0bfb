"""Random changes to a list, and a walk that takes some."""

from typing import NamedTuple

from splitmodel._heuristics.completion.lists import decoding
from splitmodel._heuristics.completion.lists.decoding import decode, uses
from splitmodel._problem import Floats, Ints
from splitmodel._support.kernels import helper

SHIFT, SHIFT_ORDER, SHIFT_BATCH, SWAP = SEQUENCING = range(4)
MOVE, MOVE_BATCH, TRADE_PLACES, TRADE_LANES, CROSS = ASSIGNING = range(4, 9)
ADD, DROP, HAND_OVER = CUTTING = range(9, 12)

# What each random number of a step decides.
KIND, ROW, DISTANCE, SLOT, NEAR_SLOT, NEW_LANE, SPAN, ACCEPTANCE = DRAWS = range(8)
IN_PLACE = 0.4  # The share of the moves to another lane that keep their row.


class Menu(NamedTuple):
    """The kinds of move to draw from, each job's lanes by speed, and its order."""

    kinds: Ints
    lanes: Ints
    lane_count: Ints
    order: Ints


def walk(
    lists: Ints,
    values: Floats,
    data: decoding.ListData,
    scratch: decoding.Scratch,
    menu: Menu,
    draws: Floats,
    slack: Floats,
) -> None:
    """Tries a move for each row of ``draws``, and takes it if it loses less than its
    ``slack``, which it then overwrites with the loss.

    ``lists`` holds the current, the best and a spare list, and ``values`` theirs.
    """
    rows, best, trial = lists[0], lists[1], lists[2]
    for step in range(len(draws)):
        kind = menu.kinds[int(draws[step, KIND] * len(menu.kinds))]
        _copy(rows, trial)
        allowed, slack[step] = slack[step], 0.0
        if not _change(kind, rows, trial, data.batch, menu, draws[step]):
            continue

        value = decode(trial, data, scratch)[0]
        slack[step] = loss = value - values[0]
        # Shifts that change nothing would only scramble the list's sequence in time.
        if loss <= allowed and (loss != 0 or kind >= MOVE):
            _copy(trial, rows)
            values[0] = value
            if value < values[1]:
                _copy(trial, best)
                values[1] = value


@helper
def _change(
    kind: int, rows: Ints, trial: Ints, batch: Ints, menu: Menu, draw: Floats
) -> bool:
    """Changes ``trial``, a copy of ``rows``. Tells whether the move made sense.

    A move concerns a row ``a`` and one of its lanes, and a row ``b`` near it.
    """
    n, a = len(rows), int(draw[ROW] * len(rows))
    b, slot = _near(a, n, draw[DISTANCE]), _slot(rows, a, draw[SLOT])
    lane, lane_of_b = rows[a, slot], rows[b, _slot(rows, b, draw[NEAR_SLOT])]
    new = _new_lane(menu, rows[a, 0], draw[NEW_LANE])

    if kind in (SWAP, TRADE_PLACES):
        return _swap(trial, a, b, rows.shape[1] if kind == SWAP else 1)
    if kind == TRADE_LANES:
        return _trade_lanes(trial, a, b, lane, lane_of_b)
    if kind == CROSS:
        return _cross(trial, a, lane, lane_of_b)
    if kind == ADD:
        return _add(trial, a, new)
    if kind == DROP:
        return _drop(trial, a, slot)
    if kind == HAND_OVER:
        return _drop(trial, a, slot) and a != b and _add(trial, b, lane)
    if kind == MOVE and uses(rows, a, new):
        return False

    # The others take a job, its order or a run of its batch to row b.
    label, span = batch, 0
    if kind == SHIFT_ORDER:
        label, span, lane = menu.order, n, -1
    elif kind in (SHIFT_BATCH, MOVE_BATCH):
        span = int(n ** draw[SPAN])
    if kind not in (MOVE, MOVE_BATCH):
        new = lane
    elif draw[NEAR_SLOT] < IN_PLACE:
        b = a
    _gather(rows, trial, label, a, span, b, lane, new)
    return True


@helper
def _near(a: int, n: int, draw: float) -> int:
    """Draws a row before or after ``a``. The logarithm of the distance is uniform."""
    distance = int(n ** abs(2 * draw - 1) + 0.5)
    return min(n - 1, a + distance) if draw > 0.5 else max(0, a - distance)


@helper
def _slot(rows: Ints, k: int, draw: float) -> int:
    """Draws a column in which row ``k`` names a lane."""
    return 1 + int(draw * _size(rows, k))


@helper
def _new_lane(menu: Menu, job: int, draw: float) -> int:
    """Draws a lane for a job. Where lanes differ, its fast ones are likelier."""
    row, rank = (0, draw) if len(menu.lanes) == 1 else (job, draw * draw)
    return int(menu.lanes[row, int(rank * menu.lane_count[row])])


@helper
def _swap(rows: Ints, a: int, b: int, columns: int) -> bool:
    """Swaps two jobs: with their lanes, or in the first column only."""
    for c in range(columns):
        rows[a, c], rows[b, c] = rows[b, c], rows[a, c]
    return a != b


@helper
def _trade_lanes(rows: Ints, a: int, b: int, one: int, other: int) -> bool:
    """Exchanges two lanes for two jobs."""
    _exchange(rows, a, one, other)
    if a != b:
        _exchange(rows, b, one, other)
    return one != other


@helper
def _cross(rows: Ints, first: int, one: int, other: int) -> bool:
    """Exchanges two lanes from a row on."""
    for k in range(first, len(rows)):
        _exchange(rows, k, one, other)
    return one != other


@helper
def _drop(rows: Ints, k: int, slot: int) -> bool:
    """Takes a lane from a job, which must keep one."""
    size = _size(rows, k)
    rows[k, slot] = rows[k, size]
    rows[k, size] = -1
    return size > 1


@helper
def _gather(
    rows: Ints, trial: Ints, label: Ints, a: int, span: int, b: int, old: int, new: int
) -> None:
    """Brings to row ``b`` the rows within ``span`` of row ``a`` that share its label
    and lane ``old``, if that is not -1. They exchange that lane for ``new``."""
    low, high = max(0, min(b, a - span)), min(len(rows), max(b, a + span) + 1)
    filled, cut = low, b + 1 if b > a else b
    for part in range(3):  # The rows before, those that move, and the rows after.
        for k in range(cut if part == 2 else low, cut if part == 0 else high):
            moves = abs(k - a) <= span and label[rows[k, 0]] == label[rows[a, 0]]
            moves = moves and (old < 0 or uses(rows, k, old) > 0)
            if moves == (part == 1):
                for c in range(rows.shape[1]):
                    trial[filled, c] = rows[k, c]
                if moves and new != old:
                    _exchange(trial, filled, old, new)
                filled += 1


@helper
def _exchange(rows: Ints, k: int, one: int, other: int) -> None:
    for c in range(1, rows.shape[1]):
        if rows[k, c] == one or rows[k, c] == other:
            rows[k, c] = other if rows[k, c] == one else one


@helper
def _add(rows: Ints, k: int, lane: int) -> bool:
    """Gives a job another lane, if its row has room."""
    size = _size(rows, k)
    if size + 1 == rows.shape[1] or uses(rows, k, lane):
        return False
    rows[k, size + 1] = lane
    return True


@helper
def _size(rows: Ints, k: int) -> int:
    """Returns how many lanes a row names."""
    return (uses(rows, k, -1) or rows.shape[1]) - 1


@helper
def _copy(source: Ints, target: Ints) -> None:
    for k in range(source.size):
        target.flat[k] = source.flat[k]
