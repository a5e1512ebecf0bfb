"""Split makespan within 1 + φ, from the job configuration LP (Correa et al. 2014)."""

from dataclasses import dataclass, replace

from splitmodel._modelling.chain import Chain
from splitmodel._modelling.context import Context
from splitmodel._modelling.guarantee import check_guarantee, guarantee_of
from splitmodel._modelling.method import Method
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel.formulations import CLP
from splitmodel.rounding import Pseudotree


def method(beta: float = Pseudotree.beta, epsilon: float = CLP.epsilon) -> Method:
    return _Anytime(CLP(epsilon) >> Pseudotree(beta))


@dataclass(frozen=True)
class _Anytime:
    """Keeps a guarantee where the LP has not converged.

    The rounding loses its factor against the makespan that the LP's solution needs.
    The gap from there to the proven bound multiplies it: at most 1 + ε, given time.
    """

    chain: Chain

    def check(self, instance: Instance, name: str) -> None:
        self.chain.check(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        result = self.chain.run(instance, context)
        relaxation, factor = (
            result.phases[0].output,
            guarantee_of(self.chain.steps, instance),
        )
        if relaxation.converged or factor is None or result.lower_bound == 0:
            return result

        gap = max(1, relaxation.solution.horizon / result.lower_bound)
        result = replace(result, guarantee=factor * gap)
        check_guarantee(result)
        return result
