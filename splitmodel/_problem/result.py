"""The answer to a scheduling problem."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from splitmodel._problem.integrality import integral_optimum
from splitmodel._problem.schedule import Schedule
from splitmodel._problem.wording import (
    beyond_shifts,
    describe,
    html_tables,
    promise,
    quality,
    timeliness,
)
from splitmodel._support.wording import html_facts, number

OPTIMALITY_TOLERANCE = 1e-9


class Phase(NamedTuple):
    """One step of a run: its name, what it gave, and how long it took."""

    name: str
    output: Any
    seconds: float


@dataclass(frozen=True, eq=False)
class Result:
    """A schedule with a lower bound on the optimum.

    Attributes
    ----------
    schedule, lower_bound, method
        The answer, and the name of the method that gave it.
    guarantee
        The proven worst case of value ÷ optimum, or ``None`` if no theorem covers it.
    expected_guarantee
        The same for the mean value over a method's random draws, not for this draw.
    phases
        The name, output and seconds of each step on the way.
    notes
        What was assumed, left out or failed, while reading and while solving.
    """

    schedule: Schedule
    lower_bound: float
    guarantee: float | None = None
    method: str = ""
    phases: tuple[Phase, ...] = field(default=(), repr=False)
    notes: list[str] = field(default_factory=list)
    expected_guarantee: float | None = None

    def __post_init__(self) -> None:
        if of_reading := self.schedule.instance._origin.notes:
            notes = list(dict.fromkeys([*of_reading, *self.notes]))
            object.__setattr__(self, "notes", notes)

    @property
    def value(self) -> float:
        return self.schedule.value

    @property
    def ratio(self) -> float:
        """Value ÷ bound: the schedule is at most this many times the optimum."""
        if self.value <= self.lower_bound:
            return 1.0
        return self.value / self.lower_bound if self.lower_bound > 0 else float("inf")

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        """``optimal`` if the bound meets the value up to rounding errors."""
        if self.ratio > 1 + OPTIMALITY_TOLERANCE:
            return "feasible"
        unit_left = self.value - self.lower_bound >= 1
        if unit_left and integral_optimum(self.schedule.instance):
            return "feasible"
        return "optimal"

    def _summary(self) -> dict[str, str]:
        """The result in a few labelled lines, for people."""
        instance = self.schedule.instance
        facts = {
            "Instance": describe(instance),
            "Method": self.method,
            instance.objective.label: number(self.value),
            "Lower bound": number(self.lower_bound),
            "Quality": quality(self.status == "optimal", self.ratio),
            "Guarantee": promise(self.guarantee),
        }
        if self.expected_guarantee:
            facts["In expectation"] = promise(self.expected_guarantee)
        return facts | timeliness(self.schedule)

    def _all_notes(self) -> list[str]:
        """The notes, and what else a reader of this very schedule must know."""
        more = (note for note in beyond_shifts(self.schedule) if note not in self.notes)
        return [*self.notes, *more]

    def _repr_html_(self) -> str:
        return html_facts(self._summary(), self._all_notes()) + html_tables(
            self.schedule
        )

    def __repr__(self) -> str:
        return (
            f"Result(method={self.method!r}, status={self.status!r}, "
            f"value={self.value:.7g}, lower_bound={self.lower_bound:.7g}, "
            f"guarantee={self.guarantee and round(self.guarantee, 6)})"
        )
