"""A newcomer's slips get one message that names the cause, and nothing else prints."""

import highspy
import pyomo.core as pyo
import pytest

import splitmodel as sm

WIDE = sm.Instance([[1, 2, 3], [3, 2, 1]], setup=1)


def loads(term):
    def formulation(instance, guess):
        model = sm.assignment_model(instance)

        @model.Constraint(model.machines)
        def load(m, i):
            return sum(term(m, instance, i, j) for j in m.jobs_on[i]) <= m.makespan

        return model

    return formulation


def own_x(instance):
    model = pyo.ConcreteModel()
    jobs, machines = range(instance.num_jobs), range(instance.num_machines)
    model.x = pyo.Var(jobs, machines, bounds=(0, 1))
    model.done = pyo.Constraint(jobs, rule=lambda m, j: sum(m.x[j, :]) == 1)
    model.cost = pyo.Objective(expr=sum(model.x[:, 1]))
    return model


@pytest.mark.parametrize(
    ("instance", "formulation"),
    [
        (WIDE, loads(lambda m, of, i, j: m.x[j, i])),
        (WIDE, loads(lambda m, of, i, j: of.processing[j, i] * m.x[i, j])),
        (WIDE, loads(lambda m, of, i, j: of.processing[j][i] * m.x[i, j])),
        (WIDE, loads(lambda m, of, i, j: sm.machine_load(m, of.processing.T, i))),
        (WIDE, lambda of, guess: sm.assignment_model(of, (of.setup <= guess).T)),
        (WIDE, own_x),
        (sm.Instance([[1, 2], [2, 1]]), own_x),
    ],
)
def test_swapped_indices(instance, formulation, caplog):
    with pytest.raises(sm.InputError, match="swapped"):
        sm.bound(instance, formulation)
    assert not caplog.records


def test_another_lookup_error_is_left_alone():
    with pytest.raises(KeyError, match="speed"):
        sm.bound(WIDE, lambda instance: {}["speed"])


@pytest.mark.parametrize("factor", [1, -1])
@pytest.mark.parametrize("with_guess", [True, False])
def test_a_maximised_objective(with_guess, factor):
    def maximised(instance, guess):
        model = sm.assignment_model(instance)
        model.objective.expr = factor * model.makespan
        model.objective.sense = pyo.maximize
        return model

    with pytest.raises(sm.InputError, match="maximises its objective"):
        sm.bound(WIDE, maximised if with_guess else lambda of: maximised(of, 1))


def only_feasibility(instance, guess):
    model = sm.formulations.LST().model(instance, guess)
    model.makespan.fix(guess)
    return model


@pytest.mark.parametrize("ending", ["lp", "mps", "LP"])
@pytest.mark.parametrize(
    "formulation", ["lst", "clp", "setup-lp >> sherali-adams", only_feasibility]
)
def test_writing_is_silent(formulation, ending, tmp_path, caplog):
    relaxation = sm.bound(sm.Instance([[4], [4]], setup=1), formulation)
    relaxation.write(path := tmp_path / f"model.{ending}")
    assert not caplog.records

    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(
        next(relaxation.model.component_data_objects(pyo.Objective))()
    )
