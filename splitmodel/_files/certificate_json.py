"""The formats ``splitmodel-certificate/1`` and ``/2``.

The first is for a formulation and the makespan, and is still written for those.
"""

import json
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from os import PathLike
from typing import Any

from splitmodel._files import json_syntax as syntax
from splitmodel._files.reading import about, read_document
from splitmodel._gaps.certificates.certificate import Certificate, Point
from splitmodel._gaps.certificates.steps import Before
from splitmodel._support import InputError

_FIRST, _SECOND = "splitmodel-certificate/1", "splitmodel-certificate/2"
_FIRST_KEYS = "formulation", "mode", "gap", "guess", "optimum", "point", "proof"
_CLAIM = "mode", "objective", "gap", "value", "optimum"
_SECOND_KEYS = {
    "formulation": ("formulation", *_CLAIM, "point", "proof"),
    "method": ("method", *_CLAIM, "schedule"),
    "against": ("against", *_CLAIM, "schedule", "proof"),
}
_FRACTION = re.compile(r"-?[0-9]{1,4000}(\.[0-9]{1,200}|/[1-9][0-9]{0,4000})?")


def certificate_document(certificate: Certificate) -> dict[str, Any]:
    point: object
    if isinstance(certificate.point, Mapping):
        point = _plain_values(certificate.point)
    else:
        point = [
            {"owner": owner, "weight": _plain(w), "fractions": [*map(_plain, x)]}
            for owner, w, x in certificate.point
        ]
    numbers = "gap", "guess", "value", "optimum"
    entries = vars(certificate) | {
        **{key: _plain(getattr(certificate, key)) for key in numbers},
        "point": point,
        "proof": [
            {"before" if isinstance(step, Before) else "branch": list(step)}
            if isinstance(step, tuple)
            else {"weights": _plain_values(step)}
            for step in certificate.proof
        ],
        "schedule": [
            {"machine": i, "job": j, "fraction": _plain(fraction)}
            for i, j, fraction in certificate.schedule
        ],
    }

    subject = next((k for k in _SECOND_KEYS if entries[k] is not None), "formulation")
    first = subject == "formulation" and certificate._is_for_makespan
    keys = _FIRST_KEYS if first else _SECOND_KEYS[subject]
    return {"format": _FIRST if first else _SECOND} | {k: entries[k] for k in keys}


def _plain(number: Fraction) -> int | str:
    short = number.denominator == 1 and abs(number) < 10**15
    return int(number) if short else str(number)


def _plain_values(numbers: Mapping[str, Fraction]) -> dict[str, int | str]:
    return {name: _plain(number) for name, number in numbers.items()}


def read_certificate(source: str | PathLike[str]) -> Certificate:
    """Reads a certificate, unchecked. Reading runs no code that the file names.

    Parameters
    ----------
    source
        The path of a JSON file.

    Returns
    -------
    Certificate

    Raises
    ------
    InputError
        If the file holds no well-formed certificate.

    Examples
    --------
    >>> instance = sm.Instance([[2], [2]], setup=1)
    >>> sm.write(sm.certify(instance, "lst"), "proof.json")
    >>> sm.read_certificate("proof.json").check(instance)
    []
    """
    with about(source):
        return certificate_from(read_document(source))


def certificate_from(document: dict[str, Any]) -> Certificate:
    keys: tuple[str, ...] = _FIRST_KEYS
    if document.get("format") == _SECOND:
        subject = next((key for key in _SECOND_KEYS if key in document), "formulation")
        keys = _SECOND_KEYS[subject]
    elif (kind := syntax.format_kind(document, "certificate")) != "certificate":
        raise InputError(f"The file's format is {kind}. Give a certificate.")
    syntax.as_object(document, "The certificate", ("format", *keys))

    readers: dict[str, Callable[[Any, str], Any]] = {
        **dict.fromkeys(("gap", "guess", "value", "optimum"), _fraction),
        "point": _point,
        "proof": _proof,
        "schedule": _schedule,
    }
    given = {key: syntax.required(document, key, "The certificate") for key in keys}
    entries: dict[str, Any] = {"formulation": None}
    for key, entry in given.items():
        read = readers.get(key, syntax.as_name)
        entries["guess" if key == "value" else key] = read(entry, key)
    return Certificate(**entries)


def _point(entry: Any, what: str) -> Point:
    if not isinstance(entry, list):
        return _fractions(entry, what)
    return tuple(
        _configuration(c, f"Configuration {k}") for k, c in enumerate(entry, 1)
    )


def _proof(entry: Any, what: str) -> tuple[Any, ...]:
    steps = enumerate(syntax.as_list(entry, what), 1)
    return tuple(_step(step, f"Step {k} of the proof") for k, step in steps)


def _schedule(entry: Any, what: str) -> tuple[tuple[int, int, Fraction], ...]:
    pieces = enumerate(syntax.as_list(entry, what), 1)
    return tuple(_piece(piece, f"Piece {k}") for k, piece in pieces)


def _piece(entry: Any, what: str) -> tuple[int, int, Fraction]:
    keys = "machine", "job", "fraction"
    syntax.as_object(entry, what, keys)
    machine, job, fraction = (syntax.required(entry, key, what) for key in keys)
    return (
        _position(machine, f"{what}: machine"),
        _position(job, f"{what}: job"),
        _fraction(fraction, f"{what}: fraction"),
    )


def _configuration(entry: Any, what: str) -> Any:
    keys = "owner", "weight", "fractions"
    syntax.as_object(entry, what, keys)
    owner, weight, fractions = (syntax.required(entry, key, what) for key in keys)
    listed = syntax.as_list(fractions, f"{what}: fractions")
    return (
        _position(owner, f"{what}: owner"),
        _fraction(weight, f"{what}: weight"),
        tuple(_fraction(x, f"{what}: a fraction") for x in listed),
    )


def _step(entry: Any, what: str) -> Any:
    if len(syntax.as_object(entry, what, ("branch", "before", "weights"))) != 1:
        raise InputError(f'{what} needs either "branch", "before" or "weights".')
    ((key, held),) = entry.items()
    if key == "weights":
        return _fractions(held, f"{what}: weights")
    if len(pair := syntax.as_list(held, f"{what}: {key}")) != 2:
        wanted = "[machine, job]" if key == "branch" else "two terms"
        raise InputError(f"{what} branches on {pair!r:.40}. Give {wanted}.")
    first, second = (_position(k, f"{what}: {key}") for k in pair)
    return (first, second) if key == "branch" else Before(first, second)


def _position(value: Any, what: str) -> int:
    if type(value) is not int or value < 0:
        raise InputError(f"{what} is {json.dumps(value):.40}. Give a position from 0.")
    return value


def _fractions(value: Any, what: str) -> dict[str, Fraction]:
    members = syntax.as_object(value, what).items()
    return {name: _fraction(number, f"{what}: {name:.40}") for name, number in members}


def _fraction(value: Any, what: str) -> Fraction:
    text = isinstance(value, str) and _FRACTION.fullmatch(value)
    if text or (type(value) in (int, float) and abs(value) < syntax.HUGE):
        return Fraction(str(value))
    raise InputError(
        f'{what} is {json.dumps(value):.40}. Give a number such as 2 or "2/3".'
    )
