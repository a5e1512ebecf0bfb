"""The format ``splitmodel-certificate/1``."""

import json
import re
from collections.abc import Mapping
from fractions import Fraction
from os import PathLike
from typing import Any

from splitmodel._files import json_syntax as syntax
from splitmodel._files.reading import about, read_document
from splitmodel._gaps.certificates.certificate import Certificate
from splitmodel._support import InputError

_NUMBERS = "gap", "guess", "optimum"
_KEYS = "format", "formulation", "mode", *_NUMBERS, "point", "proof"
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
    return {
        "format": "splitmodel-certificate/1",
        "formulation": certificate.formulation,
        "mode": certificate.mode,
        **{key: _plain(getattr(certificate, key)) for key in _NUMBERS},
        "point": point,
        "proof": [
            {"branch": list(step)}
            if isinstance(step, tuple)
            else {"weights": _plain_values(step)}
            for step in certificate.proof
        ],
    }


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
    if (kind := syntax.format_kind(document, "certificate")) != "certificate":
        raise InputError(f"The file's format is {kind}. Give a certificate.")
    syntax.as_object(document, "The certificate", _KEYS)
    formulation, mode, *numbers, point, proof = (
        syntax.required(document, key, "The certificate") for key in _KEYS[1:]
    )

    gap, guess, optimum = map(_fraction, numbers, _NUMBERS)
    steps = enumerate(syntax.as_list(proof, "proof"), 1)
    names = syntax.as_name(formulation, "formulation"), syntax.as_name(mode, "mode")
    if isinstance(point, list):
        numbered = enumerate(point, 1)
        point = tuple(_configuration(c, f"Configuration {k}") for k, c in numbered)
    else:
        point = _fractions(point, "point")
    proof = tuple(_step(step, f"Step {k} of the proof") for k, step in steps)
    return Certificate(*names, gap, guess, optimum, point, proof)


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
    if len(syntax.as_object(entry, what, ("branch", "weights"))) != 1:
        raise InputError(f'{what} needs either "branch" or "weights".')
    if "weights" in entry:
        return _fractions(entry["weights"], f"{what}: weights")
    if len(pair := syntax.as_list(entry["branch"], f"{what}: branch")) != 2:
        raise InputError(f"{what} branches on {pair!r:.40}. Give [machine, job].")
    return tuple(_position(k, f"{what}: branch") for k in pair)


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
