"""A certificate, and its check."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Rational

from splitmodel._gaps.certificates import naming
from splitmodel._language import FormulationLike, resolve_formulation
from splitmodel._problem import Instance, check_instance
from splitmodel._support import InputError

# The values of the variables by name, or configurations: owner, weight and fractions.
Point = Mapping[str, Fraction] | tuple[tuple[int, Fraction, tuple[Fraction, ...]], ...]


@dataclass(frozen=True)
class Certificate:
    """An exact proof that a formulation's gap on an instance is at least ``gap``.

    Attributes
    ----------
    formulation, mode, gap
        The claim. The formulation goes by its name.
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
    point: Point = field(repr=False)
    proof: tuple[tuple[int, int] | Mapping[str, Fraction], ...] = field(repr=False)

    def check(
        self, instance: Instance, formulation: "FormulationLike | None" = None
    ) -> list[str]:
        """Lists what is wrong, in exact arithmetic and with no solver.

        An empty list proves the claim for this instance. ``formulation`` is needed
        unless the certificate is for a built-in one.
        """
        check_instance(instance)
        return list(self._violations(instance, formulation))

    def _violations(
        self, instance: Instance, given: "FormulationLike | None"
    ) -> Iterator[str]:
        from splitmodel._gaps.certificates import points, proof  # Loads Pyomo.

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
        if self.guess <= 0 or (self.gap > 1 and self.gap * self.guess > self.optimum):
            yield f"The gap {self.gap} does not follow from the optimum and the guess."
            return

        data, kind = proof.Data(instance), naming.configuration_kind(formulation)
        point, guess = self.point, self.guess
        if kind and not isinstance(point, Mapping):
            yield from points.configuration_violations(data, kind, point, guess)
        elif not kind and isinstance(point, Mapping):
            model = points.exact_model(formulation, instance, guess)
            yield from points.point_violations(model, point)
        else:
            yield f"The point is not of the kind that {name} has."
        yield from proof.proof_violations(data, self.proof, self.optimum)


def _exact(part: object) -> bool:
    """Whether all numbers are rational. A NaN would pass each test of the check."""
    if isinstance(part, Mapping):
        part = list(part.values())
    if isinstance(part, list | tuple):
        return all(map(_exact, part))
    return isinstance(part, Rational)
