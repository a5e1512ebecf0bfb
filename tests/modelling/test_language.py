"""A researcher's own formulations and operators, with no edit to the library."""

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest

import splitmodel as sm
from splitmodel.formulations import LST, LSTStrong
from splitmodel.rounding import Pseudoforest, Pseudotree, ShmoysTardos
from tests.data import EXAMPLES, REFERENCE
from tests.instances import unrelated

HALF_LIFTED = f"{EXAMPLES / 'half_lifted.py'}:half_lifted"
INSTANCE = sm.read(REFERENCE / "split-makespan-0.json")


def plain_lst(instance, guess, limit=lambda m, guess: m.makespan):
    cost = instance.processing + instance.setup
    model = sm.assignment_model(instance, allowed=instance.setup <= guess)

    @model.Constraint(model.machines)
    def load(m, i):
        if not m.jobs_on[i]:
            return pyo.Constraint.Skip
        return sum(cost[i, j] * m.x[i, j] for j in m.jobs_on[i]) <= limit(m, guess)

    return model


def feasibility_only(instance, guess):
    return plain_lst(instance, guess, lambda m, guess: guess)


def valid_only_at_the_guess(instance, guess):
    model = plain_lst(instance, guess)
    model.pinned = pyo.Constraint(expr=model.makespan >= guess)
    return model


@pytest.mark.slow
def test_a_new_relaxation_lies_between_its_neighbours_and_rounds():
    for seed in range(20):
        instance = unrelated(seed, 6, 3)
        weak, own, strong = (
            sm.bound(instance, f).lower_bound for f in (LST, HALF_LIFTED, LSTStrong())
        )
        assert weak <= own * (1 + 1e-6) <= strong * (1 + 2e-6)

        result = sm.solve(instance, "half-lifted" >> Pseudotree())
        assert (result.lower_bound, result.guarantee) == (own, None)


@pytest.mark.parametrize("formulation", [feasibility_only, valid_only_at_the_guess])
def test_the_search_needs_nothing_but_feasibility(solver, formulation):
    for seed in (1, 4, 7):
        instance = unrelated(seed)
        expected = sm.bound(instance, "lst").lower_bound
        found = sm.bound(instance, formulation, solver=solver)
        assert found.converged
        assert expected * (1 - 1e-5) <= found.lower_bound <= expected * (1 + 1e-7)


@pytest.mark.parametrize("constant", [0, 1, None])
def test_a_constant_objective_is_no_top_load(constant):
    def dummy(instance, guess):
        model = feasibility_only(instance, guess)
        if constant is None:
            model.objective.deactivate()
        else:
            model.objective.expr = constant
        return model

    found = sm.bound(sm.Instance([1.2, 0.4], machines=2), dummy)
    assert found.lower_bound == pytest.approx(0.8, rel=1e-5)


def test_any_other_objective_is_refused():
    def costly(instance, guess):
        model = feasibility_only(instance, guess)
        model.objective.expr = sum(model.x.values())
        return model

    with pytest.raises(sm.InputError, match="makespan alone"):
        sm.bound(INSTANCE, costly)


def test_a_row_without_variables_is_infeasible_or_explained(capfd):
    def own_rows(instance, guess):
        model = plain_lst(instance, guess)
        model.again = pyo.Constraint(
            model.jobs, rule=lambda m, j: sum(m.x[i, j] for i in m.machines_for[j]) == 1
        )
        return model

    def idle_machine(instance, guess):
        model = plain_lst(instance, guess)
        model.again = pyo.Constraint(rule=lambda m: sum([]) <= guess)
        return model

    instance = sm.Instance([0], setup=5, machines=2)
    assert sm.bound(instance, own_rows).lower_bound == pytest.approx(5)
    with pytest.raises(sm.InputError, match=r"Constraint\.Skip"):
        sm.bound(instance, idle_machine)
    assert capfd.readouterr() == ("", "")


def test_a_relaxation_without_loads_has_the_bound_zero():
    assert sm.bound(INSTANCE, lambda i, guess: sm.assignment_model(i)).lower_bound == 0


def test_a_function_without_a_guess_is_solved_once():
    found = sm.bound(INSTANCE, lambda instance: plain_lst(instance, 1e9))
    assert found.lower_bound == pytest.approx(43.70116)
    assert found.guess is None


def test_a_smooth_threshold_takes_few_models():
    rng = np.random.default_rng(0)
    instance = sm.Instance(
        rng.lognormal(3, 1.5, 30) * rng.uniform(1, 2, (12, 30)), setup=5
    )
    assert len(sm.bound(instance, "lst-strong").probes) <= 5


def test_out_of_time_the_bound_is_valid_and_says_so():
    found = sm.bound(INSTANCE, "lst", time_limit=0)
    assert (found.lower_bound, found.converged) == (0, False)
    with pytest.raises(sm.SolverError, match="in time"):
        sm.solve(INSTANCE, "lst", time_limit=0)


@pytest.mark.parametrize("run", [sm.bound, sm.gap])
def test_a_formulation_that_is_no_relaxation_is_exposed(run):
    def doubled(instance, guess):
        return plain_lst(instance, guess, lambda m, guess: m.makespan / 9)

    with pytest.raises(sm.VerificationError, match="no relaxation"):
        run(INSTANCE, doubled)


def test_a_bound_just_over_the_optimum_is_exposed_by_gap():
    def greedy(instance, guess):
        return plain_lst(instance, guess, lambda m, guess: m.makespan / 1.126)

    with pytest.raises(sm.VerificationError, match=r"value 49\.157"):
        sm.gap(INSTANCE, greedy)


def test_every_intermediate_can_be_looked_at():
    result = sm.solve(INSTANCE, LSTStrong() >> Pseudoforest() >> Pseudotree(0.7))
    relaxation, forest, assignment = (phase.output for phase in result.phases)
    assert result.method == "LSTStrong() >> Pseudoforest() >> Pseudotree(beta=0.7)"
    assert assignment.loads.max() == pytest.approx(result.value)
    assert forest.loads.max() == pytest.approx(result.lower_bound)

    model = relaxation.model
    assert model.makespan.value == pytest.approx(result.lower_bound)
    assert sum(model.dual[model.load[i]] for i in model.machines) == pytest.approx(-1)


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_a_written_model_has_the_bound_as_its_optimum(tmp_path, ending):
    relaxation = sm.bound(INSTANCE, HALF_LIFTED)
    relaxation.write(path := tmp_path / f"model.{ending}")
    highs = highspy.Highs()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(relaxation.lower_bound)


@sm.operator("heaviest")
def heaviest(solution):
    return solution.rounded(np.eye(len(solution.x))[:, solution.x.argmax(axis=0)])


def test_an_operator_is_an_object_or_a_name():
    by_object = sm.solve(INSTANCE, LST() >> heaviest)
    assert len(by_object.schedule) == INSTANCE.num_jobs
    assert sm.solve(INSTANCE, "lst >> heaviest").value == by_object.value


def test_a_chain_is_a_step():
    chain = LST() >> (Pseudoforest() >> Pseudotree())
    assert [type(step) for step in chain.steps] == [LST, Pseudoforest, Pseudotree]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: LST() >> Pseudotree() >> ShmoysTardos(), "gives an Assignment, but"),
        (lambda: LST() >> LST(), "is no operator"),
        (lambda: LST() >> "psuedotree", "Did you mean 'pseudotree'"),
        (lambda: Pseudotree(beta=1), "above 0 and below 1"),
        (lambda: sm.solve(INSTANCE, LST()), "ends in a fractional solution"),
        (lambda: sm.solve(INSTANCE, Pseudotree()), "has no formulation"),
        (lambda: sm.solve(INSTANCE, "lst", gamma=2), "parameters are: beta"),
        (lambda: sm.solve(INSTANCE, LST() >> (lambda s: s.x)), "returned a ndarray"),
        (lambda: sm.solve("file.json"), "is no Instance"),
        (lambda: sm.bound(INSTANCE, lambda instance, guess: None), "return model"),
        (lambda: sm.formulation("lst")(plain_lst), "'lst' is taken"),
        (lambda: sm.operator("heaviest")(plain_lst), "'heaviest' is taken"),
    ],
)
def test_misuse_gets_a_message(make, message):
    with pytest.raises(sm.InputError, match=message):
        make()


def test_a_nonlinear_model_is_refused():
    def squared(instance, guess):
        return plain_lst(instance, guess, lambda m, guess: m.makespan**2)

    with pytest.raises(sm.InputError, match=r"load\[0\] .* not linear"):
        sm.bound(INSTANCE, squared)


def test_a_chain_that_does_not_suit_fails_before_any_model():
    def unreachable(instance, guess):
        raise AssertionError

    with pytest.raises(sm.InputError, match="needs the mode split"):
        sm.solve(INSTANCE.replace(mode="preemptive"), unreachable >> Pseudotree())


@pytest.mark.parametrize(
    ("chain", "guarantee"),
    [
        (LST() >> Pseudotree(0.75), 5),
        (LSTStrong() >> Pseudotree(0.5), 3),
        (LSTStrong() >> Pseudotree(0.4), None),
        (LST() >> ShmoysTardos(), None),
    ],
)
def test_the_guarantee_follows_the_chain(chain, guarantee):
    assert sm.solve(INSTANCE, chain).guarantee == guarantee


def test_a_false_claim_is_exposed():
    class Boastful(Pseudotree):
        def prove(self, claims):
            return sm.Claims(load=1)

    with pytest.raises(sm.VerificationError, match="claims the factor 1,"):
        sm.solve(INSTANCE, LST() >> Boastful())


def test_an_infeasible_schedule_never_leaves_solve():
    @sm.operator("hasty", takes=sm.Schedule, gives=sm.Schedule)
    def hasty(s):
        return sm.Schedule(
            s.instance, s.machine, s.job, s.fraction, s.start, 0, s.end - s.setup
        )

    with pytest.raises(sm.VerificationError, match="infeasible schedule"):
        sm.solve(INSTANCE, LST() >> Pseudotree() >> hasty)
