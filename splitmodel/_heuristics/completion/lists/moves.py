"""Random changes to a list, and a walk that takes some."""

from typing import NamedTuple

from splitmodel._heuristics.completion.lists.decoding import Scratch, Shop, decode, uses
from splitmodel._problem import Floats, Ints
from splitmodel._support.kernels import helper

SHIFT, SHIFT_ORDER, SHIFT_BATCH, SWAP = SEQUENCING = range(4)
MOVE, MOVE_BATCH, TRADE_PLACES, TRADE_LANES, CROSS = ASSIGNING = range(4, 9)
ADD, DROP, HAND_OVER = CUTTING = range(9, 12)
DICE = 7  # The random numbers that one step takes.


class Menu(NamedTuple):
    """The kinds of move to draw from, each job's lanes by speed, and its order."""

    kinds: Ints
    lanes: Ints
    lane_count: Ints
    order: Ints


def walk(
    lists: Ints,
    values: Floats,
    shop: Shop,
    scratch: Scratch,
    menu: Menu,
    dice: Floats,
    slack: Floats,
) -> None:
    """Tries a move for each row of ``dice``, and takes it if it loses less than its
    ``slack``, which it then overwrites with the loss.

    ``lists`` holds the current, the best and a spare list, and ``values`` theirs.
    """
    rows, best, trial = lists[0], lists[1], lists[2]
    for step in range(len(dice)):
        kind = menu.kinds[int(dice[step, 0] * len(menu.kinds))]
        _copy(rows, trial)
        allowed, slack[step] = slack[step], 0.0
        if not _change(kind, rows, trial, shop.batch, menu, dice[step]):
            continue

        value = decode(trial, shop, scratch)[0]
        slack[step] = loss = value - values[0]
        # Shifts that change nothing would only scramble the list's order in time.
        if loss <= allowed and (loss != 0 or kind > SWAP):
            _copy(trial, rows)
            values[0] = value
            if value < values[1]:
                _copy(trial, best)
                values[1] = value


@helper
def _change(
    kind: int, rows: Ints, trial: Ints, batch: Ints, menu: Menu, die: Floats
) -> bool:
    """Changes ``trial``, a copy of ``rows``. Tells whether the move made sense."""
    n, a = len(rows), int(die[1] * len(rows))
    reach = int(n ** abs(2 * die[2] - 1) + 0.5)
    b = min(n - 1, a + reach) if die[2] > 0.5 else max(0, a - reach)
    job, size = rows[a, 0], _size(rows, a)
    slot = 1 + int(die[3] * size)
    old, other = rows[a, slot], rows[b, 1 + int(die[4] * _size(rows, b))]
    row = min(job, len(menu.lanes) - 1)
    new = menu.lanes[row, int(die[5] ** min(2, len(menu.lanes)) * menu.lane_count[row])]

    if kind in (SWAP, TRADE_PLACES):
        for c in range(rows.shape[1] if kind == SWAP else 1):
            trial[a, c], trial[b, c] = rows[b, c], rows[a, c]
        return a != b
    if kind in (TRADE_LANES, CROSS):
        for k in range(a if kind == CROSS else min(a, b), n):
            if kind == CROSS or k in (a, b):
                _exchange(rows, trial, k, old, other)
        return old != other
    if kind in (DROP, HAND_OVER):
        trial[a, slot], trial[a, size] = rows[a, size], -1
        return size > 1 and (kind == DROP or (a != b and _add(trial, b, old)))
    if kind == ADD:
        return _add(trial, a, new)

    if kind == MOVE and uses(rows, a, new):
        return False
    label = menu.order if kind == SHIFT_ORDER else batch
    span = n if kind == SHIFT_ORDER else int(n ** die[6])
    if kind in (SHIFT, MOVE):
        span = 0
    if kind in (MOVE, MOVE_BATCH) and die[4] < 0.4:
        b = a
    lane = -1 if kind == SHIFT_ORDER else old
    _gather(rows, trial, label, a, span, b, lane, new if kind >= MOVE else lane)
    return True


@helper
def _gather(
    rows: Ints, trial: Ints, label: Ints, a: int, span: int, b: int, old: int, new: int
) -> None:
    """Brings to row ``b`` the rows within ``span`` of row ``a`` that share its label
    and lane ``old``, if that is not -1. They exchange that lane for ``new``."""
    low, high = max(0, min(b, a - span)), min(len(rows), max(b, a + span) + 1)
    filled, cut = low, b + (b > a)
    for part in range(3):  # The rows before, those that move, and the rows after.
        for k in range(cut if part == 2 else low, cut if part == 0 else high):
            moves = abs(k - a) <= span and label[rows[k, 0]] == label[rows[a, 0]]
            moves = moves and (old < 0 or uses(rows, k, old) > 0)
            if moves == (part == 1):
                for c in range(rows.shape[1]):
                    trial[filled, c] = rows[k, c]
                if moves and new != old:
                    _exchange(trial, trial, filled, old, new)
                filled += 1


@helper
def _exchange(rows: Ints, trial: Ints, k: int, one: int, other: int) -> None:
    for c in range(1, rows.shape[1]):
        if rows[k, c] == one or rows[k, c] == other:
            trial[k, c] = one + other - rows[k, c]


@helper
def _add(rows: Ints, k: int, lane: int) -> bool:
    size = _size(rows, k)
    if size + 1 == rows.shape[1] or uses(rows, k, lane):
        return False
    rows[k, size + 1] = lane
    return True


@helper
def _size(rows: Ints, k: int) -> int:
    return (uses(rows, k, -1) or rows.shape[1]) - 1


@helper
def _copy(source: Ints, target: Ints) -> None:
    for k in range(source.size):
        target.flat[k] = source.flat[k]
