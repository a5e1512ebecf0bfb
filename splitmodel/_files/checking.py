"""Checking a saved result or certificate against an instance."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from splitmodel._files import json_syntax as syntax
from splitmodel._files.certificate_json import certificate_from
from splitmodel._files.reading import about, read_document
from splitmodel._files.result_json import ForeignPieces, schedule_from
from splitmodel._gaps.certificates.certificate import Certificate
from splitmodel._problem import Instance, Schedule, verify
from splitmodel._support import InputError

TOLERANCE = 1e-7  # Relative. A saved figure may have been rounded.
QUANTITY_TOLERANCE = 1e-11  # Relative, so that no unit is lost among a billion.


def check_file(
    path: Path, instance: Instance, formulation: str | None, method: str | None = None
) -> tuple[list[str], Certificate | None]:
    """Returns the violations of a saved file, and its certificate if it is one."""
    with about(path):
        document = read_document(path)
        kind = syntax.format_kind(document, "result")
        if kind == "instance":
            raise InputError(
                "The file holds an instance. Give a result, or a certificate such as "
                f"the {path.stem}.certificate.json that search writes."
            )
        if kind != "certificate":
            if formulation is not None or method is not None:
                flag = "--method" if formulation is None else "--formulation"
                raise InputError(f"Only a certificate takes {flag}. Leave it out.")
            return check_result(document, instance), None
        certificate = certificate_from(document)
    return certificate.check(instance, formulation, method=method), certificate


def check_result(document: dict[str, Any], instance: Instance) -> list[str]:
    """Lists the schedule's violations, and the figures that contradict it.

    A lower bound cannot be rechecked from a result, beyond lying below the value.
    """
    try:
        schedule = schedule_from(document, instance)
    except ForeignPieces as error:
        return error.violations

    violations = verify(instance, schedule) or [
        *_quantities(document["pieces"], schedule),
        *_figures(document, schedule.value),
    ]
    for key in ("mode", "objective"):
        stated, checked = document.get(key), getattr(instance, key)
        if violations and stated not in (None, checked):
            violations.append(
                f"The result was made for the {key} {stated!r:.30}, but checked for "
                f"{checked!r}. Give check the options that solve had."
            )
    return violations


def _quantities(pieces: list[dict[str, Any]], schedule: Schedule) -> Iterator[str]:
    for k, quantity in enumerate(schedule.quantity.tolist()):
        stated = syntax.optional_number(pieces[k], "quantity")
        if stated is None or quantity == math.inf:
            continue
        if not math.isclose(stated, quantity, rel_tol=QUANTITY_TOLERANCE):
            yield (
                f"Piece {k + 1} states the quantity {stated:.12g}, but its fraction of "
                f"job {pieces[k]['job']!r} is {quantity:.12g}."
            )


def _figures(document: dict[str, Any], value: float) -> list[str]:
    stated = syntax.as_number(document.get("value", value), "value")
    bound = syntax.optional_number(document, "lower_bound") or 0.0
    keys = "guarantee", "expected_guarantee"
    factors = (syntax.optional_number(document, key) for key in keys)
    guarantee = min((factor for factor in factors if factor is not None), default=1.0)
    status = document.get("status", "feasible")

    checks = [
        (
            math.isclose(stated, value, rel_tol=TOLERANCE),
            f"The stated value is {stated:.12g}, but the schedule has {value:.12g}.",
        ),
        (
            bound <= value * (1 + TOLERANCE),
            f"The lower bound {bound:.12g} exceeds the schedule's value {value:.12g}.",
        ),
        (guarantee >= 1, f"The guarantee is {guarantee:g}, but none is below 1."),
        (status in ("optimal", "feasible"), f"The status {status!r:.30} is unknown."),
        (
            status != "optimal" or bound >= value * (1 - TOLERANCE),
            f"The status is optimal, but the lower bound {bound:.12g} is below the "
            f"value {value:.12g}.",
        ),
    ]
    return [violation for holds, violation in checks if not holds]
