"""Telling the user what a reader left out or assumed."""

import warnings

from splitmodel._support import InputWarning

SEQUENCE_DEPENDENT = (
    "sequence-dependent setup times. That is another problem: here a setup depends on "
    "the job and the machine only."
)


def note(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def listed(items: list[str], most: int = 20) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def lowered(place: str) -> str:
    """Returns the name of a place for the middle of a sentence."""
    return place[:1].lower() + place[1:]
