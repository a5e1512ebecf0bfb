"""A certificate, and its check."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Rational
from typing import Any

from splitmodel._problem import Instance, check_instance
from splitmodel._support import InputError


@dataclass(frozen=True)
class Certificate:
    """An exact proof that a formulation's gap on an instance is at least ``gap``.

    Attributes
    ----------
    guess
        The relaxation's value is at most this, since ``point`` is feasible there.
    optimum
        No schedule of the ``mode`` ends earlier, as ``proof`` shows.
    point
        The values of the model's variables by name, or a tuple of configurations.
    proof
        The steps of a tree in preorder: a (machine, job) pair to branch on, or the
        weights of a leaf's inequalities.
    """

    formulation: str
    mode: str
    gap: Fraction
    guess: Fraction
    optimum: Fraction
    point: Any = field(repr=False)
    proof: tuple[Any, ...] = field(repr=False)

    def check(self, instance: Instance, formulation: Any = None) -> list[str]:
        """Lists what is wrong, in exact arithmetic and with no solver.

        An empty list proves the claim for this instance. ``formulation`` is needed
        unless the certificate is for a built-in one.
        """
        check_instance(instance)
        return list(self._violations(instance, formulation))

    def _violations(self, instance: Instance, given: Any) -> Iterator[str]:
        from splitmodel._gaps.certificates import naming, points, proof
        from splitmodel._language import resolve_formulation

        if not _exact([self.gap, self.guess, self.optimum, self.point, self.proof]):
            yield "The certificate holds an inexact number. Give integers or Fractions."
            return

        formulation = (
            naming.built_in(self.formulation)
            if given is None
            else resolve_formulation(given)
        )
        if (name := naming.name_of(formulation)) != self.formulation:
            yield f"The certificate is for {self.formulation!r:.60}, not for {name!r}."
            return
        if self.mode != instance.mode:
            yield (
                f"The certificate is for the mode {self.mode!r:.30}, but the instance "
                f"has {instance.mode!r}. Give check the options that gap had."
            )
            return
        try:
            naming.check_certifiable(formulation, instance)
        except InputError as error:
            yield str(error)
            return
        if self.guess <= 0 or self.gap > max(
            Fraction(self.optimum) / self.guess, Fraction(1)
        ):
            yield f"The gap {self.gap} does not follow from the optimum and the guess."
            return

        data, kind = proof.Data(instance), naming.configuration_kind(formulation)
        if isinstance(self.point, Mapping) == bool(kind):
            yield f"The point is not of the kind that {name} has."
        elif kind:
            yield from points.configuration_violations(
                data, kind, self.point, self.guess
            )
        else:
            model = points.exact_model(formulation, instance, self.guess)
            yield from points.point_violations(model, self.point)
        yield from proof.proof_violations(data, self.proof, self.optimum)


def _exact(part: Any) -> bool:
    """Whether all numbers are rational. A NaN would pass each test of the check."""
    if isinstance(part, Mapping):
        part = list(part.values())
    if isinstance(part, list | tuple):
        return all(map(_exact, part))
    return isinstance(part, Rational)
