"""What is proven of a solution. Steps pass it on, and the last one gives the factor."""

from dataclasses import dataclass
from numbers import Real

from splitmodel._support import Number, Truth


@dataclass(frozen=True, kw_only=True)
class Claims:
    """Upper bounds in multiples of the relaxation's value, or ``None`` for no claim.

    Each is a number, or a SymPy expression where a step's parameters are symbols. On a
    time grid, a claim about a slot is in multiples of the time at which the slot ends.

    Attributes
    ----------
    load
        Each machine's load, up to the end of each interval. A ``Fractional`` counts
        fractions of setups, and an ``Assignment`` whole ones and all waiting.
    lifted
        Whether ``load`` is 1 even with setups charged as in LST_strong.
    setup
        The setup of each pair in use.
    size
        The setup and whole processing time of each pair in use.
    release
        The release date of each pair in use. It is 0 for an instance without any.
    growth
        The ratio between the ends of neighbouring intervals, if there is a grid.
    span
        The work of each machine and of each job within one interval, in multiples of
        its length. No pair in the first interval has a release date.
    mean
        Whether each job's mean size is at most the relaxation's value. On a grid:
        whether its mean date is at most its relaxed completion time.
    reach
        The date of each interval in use, in multiples of the job's relaxed completion
        time.
    one_big
        Whether each machine has at most one job in all of those above half the value.
    configurations
        Whether each job is a mix of ways to do it within the value, as in [CLP].
    quadratic
        The larger of c and (c + Q)/2 at the solution's x, where c = Σ w q x for the
        sizes q, and Q is the quadratic form of Smith's rule (Skutella 2001).
    parallel
        Whether the completion times C meet the parallel inequalities, and cost at most
        the value. ``release`` is then in multiples of each job's midpoint C - q/2.
    runs
        The weighted completion time of the solution's ``runs``.
    smith, expected_smith
        That of an ``Assignment`` under Smith's rule, where there are no release dates,
        and its mean over the random draws.
    factor
        The objective value of a schedule.
    expected
        The same in expectation, over the random draws. It says nothing of one draw.
    completion
        Each job's completion time, in multiples of its time in the relaxation, whose
        value is at least the cost of those times.
    machines
        Not a claim: the number of machines, for a factor that depends on it.
    provided
        Conditions on the parameters. Unless all hold, nothing is claimed.
    """

    load: "Number | None" = None
    lifted: bool = False
    setup: "Number | None" = None
    size: "Number | None" = None
    release: "Number | None" = None
    growth: "Number | None" = None
    span: "Number | None" = None
    mean: bool = False
    reach: "Number | None" = None
    one_big: bool = False
    configurations: bool = False
    quadratic: "Number | None" = None
    parallel: bool = False
    runs: "Number | None" = None
    smith: "Number | None" = None
    expected_smith: "Number | None" = None
    factor: "Number | None" = None
    expected: "Number | None" = None
    completion: "Number | None" = None
    machines: "Number | None" = None
    provided: tuple[Truth, ...] = ()

    def rounded(self, stretch: Number, extra: "Number | None") -> "Claims | None":
        """Returns the claims of an assignment that was rounded within the support.

        Each slot's load is at most ``stretch`` times its fractional load, plus
        ``extra``. On a grid the extras form a geometric series. Its earlier terms
        outlast a slot's release dates if release · (growth - 1) ≤ extra.
        """
        if self.load is None or self.release is None or extra is None:
            return None
        if self.growth is None:
            load = stretch * self.load + extra + self.release
            return Claims(load=load)

        series = self.growth / (self.growth - 1)
        released = self.release == 0 or self.release * (self.growth - 1) <= extra
        return Claims(
            load=stretch * self.load + extra * series,
            growth=self.growth,
            reach=self.reach,
            provided=(released,),
        )

    def scheduled(self, end: "Number | None") -> "Claims | None":
        """Returns the claims of a schedule that finishes each slot by ``end``."""
        if end is None or self.growth is None:
            return Claims(factor=end)
        if self.reach is None:
            return None
        return Claims(factor=self.reach * self.growth * end)

    @staticmethod
    def maximum(*terms: Number) -> Number:
        """Returns the largest of some numbers or SymPy expressions."""
        if all(isinstance(term, Real) for term in terms):
            return max(terms)

        import sympy

        return sympy.Max(*terms)
