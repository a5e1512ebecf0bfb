"""What the relaxations of preemptive scheduling share."""

from splitmodel import DirectFormulation, Instance, Scope


class Preemptive(DirectFormulation):
    """A relaxation in which a job never runs beside itself.

    In nonpreemptive mode a setup counts as part of its job. In preemptive mode it could
    run beside the job's work elsewhere, so setups are refused.
    """

    def check(self, instance: Instance, name: str) -> None:
        super().check(instance, name)
        if instance.mode == "preemptive":
            Scope(setups=False).check(instance, f"In preemptive mode, {name}")
