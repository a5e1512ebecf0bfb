"""An interval relaxation of one's own: [HSSW], with its rows written out."""

import splitmodel as sm


@sm.formulation(
    "whole-jobs",
    scope=sm.Scope(modes=["nonpreemptive"], families=False),
    claims=sm.Claims(growth=1.5, mean=True, load=1, size=1, release=1),
)
def whole_jobs(instance):
    size = instance.setup + instance.processing
    model = sm.interval_model(instance, 1.5, lambda end: instance.release + size <= end)

    @model.Constraint(model.machines, model.intervals)
    def load(m, i, k):
        work = sum(sm.interval_load(m, size, i, earlier) for earlier in range(k + 1))
        return work <= m.grid[k + 1]

    return model
