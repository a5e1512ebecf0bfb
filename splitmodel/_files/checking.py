"""Checking a saved result or certificate against an instance."""

import math
from pathlib import Path
from typing import Any

from splitmodel._files import json_syntax as syntax
from splitmodel._files.certificate_json import certificate_from
from splitmodel._files.reading import about, read_document
from splitmodel._files.result_json import ForeignPieces, schedule_from
from splitmodel._gaps.certificates.certificate import Certificate
from splitmodel._problem import Instance, verify
from splitmodel._support import InputError

TOLERANCE = 1e-7  # Relative. A saved figure may have been rounded.


def check_file(
    path: Path, instance: Instance, formulation: str | None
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
            if formulation is not None:
                raise InputError(
                    "Only a certificate takes --formulation. Leave it out."
                )
            return check_result(document, instance), None
        certificate = certificate_from(document)
    return certificate.check(instance, formulation), certificate


def check_result(document: dict[str, Any], instance: Instance) -> list[str]:
    """Lists the schedule's violations, and the figures that contradict it.

    A lower bound cannot be rechecked from a result, beyond lying below the value.
    """
    try:
        schedule = schedule_from(document, instance)
    except ForeignPieces as error:
        return error.violations

    violations = verify(instance, schedule) or _figures(document, schedule.value)
    for key in ("mode", "objective"):
        stated, checked = document.get(key), getattr(instance, key)
        if violations and stated not in (None, checked):
            violations.append(
                f"The result was made for the {key} {stated!r:.30}, but checked for "
                f"{checked!r}. Give check the options that solve had."
            )
    return violations


def _figures(document: dict[str, Any], value: float) -> list[str]:
    stated = syntax.as_number(document.get("value", value), "value")
    bound = syntax.optional_number(document, "lower_bound") or 0.0
    guarantee = syntax.optional_number(document, "guarantee")
    guarantee = 1.0 if guarantee is None else guarantee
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
