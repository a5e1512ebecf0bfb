"""Split makespan within 1 + φ, from the job configuration LP (Correa et al. 2014)."""

from splitmodel._language.method import Method
from splitmodel.formulations import CLP
from splitmodel.rounding import Pseudotree


def method(beta: float = Pseudotree.beta, epsilon: float = CLP.epsilon) -> Method:
    return CLP(epsilon) >> Pseudotree(beta)
