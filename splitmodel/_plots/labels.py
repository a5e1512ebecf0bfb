"""Fitting a name into a box."""

from collections.abc import Iterator
from typing import NamedTuple

from splitmodel._problem.dispatch import text_width

SIZES = 8, 6.5  # Points.
LEAST_ROOM = min(SIZES)
LETTER_WIDTH = 0.63  # Times the size, like the next.
LINE_HEIGHT = 1.25
MIN_LETTERS = 6  # Of a shortened name.
MAX_LETTERS = 48


class Label(NamedTuple):
    lines: list[str]
    size: float
    turned: bool


def fit(name: str, amount: str, width: float, height: float) -> Label | None:
    """Returns the fullest label that fits into so many points, if any does."""
    name = shortened(" ".join(name.split()), MAX_LETTERS)
    ways = [
        (size, turned, int(along / size / LETTER_WIDTH), int(over / size / LINE_HEIGHT))
        for size in SIZES
        for turned, along, over in ((False, width, height), (True, height, width))
    ]
    most = max(letters for _, _, letters, _ in ways)
    for text in _ever_shorter(name, amount, most):
        for size, turned, letters, rows in ways:
            lines = _wrapped(text, letters)
            if len(lines) <= max(rows, 1) and max(map(text_width, lines)) <= letters:
                return Label(lines, size, turned)
    return None


def _ever_shorter(name: str, amount: str, letters: int) -> Iterator[str]:
    yield f"{name} {amount}"
    yield name
    words = name.split()
    if any(map(str.isdigit, words[0])):  # Such as an order number, which tells most.
        yield from (" ".join(words[:k]) + "…" for k in range(len(words) - 1, 0, -1))
    for width in range(min(letters, MAX_LETTERS), MIN_LETTERS - 1, -1):
        yield shortened(name, width)


def _wrapped(text: str, letters: int) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(longer := f"{lines[-1]} {word}") <= letters:
            lines[-1] = longer
        else:
            lines.append(word)
    return lines


def shortened(text: str, width: int) -> str:
    """Cuts out the middle, as names often differ only at their ends."""
    short, kept = text, min(len(text), width)
    while text_width(short) > width and kept > 1:
        kept -= 1
        short = f"{text[: kept // 2]}…{text[kept // 2 - kept :]}"
    return short
