"""What a user writes formulations, operators and chains with."""

from splitmodel._language.chain import Chain
from splitmodel._language.claims import Claims
from splitmodel._language.formulation import (
    MAX_PAIRS,
    DirectFormulation,
    Formulation,
    GuessFormulation,
    check_size,
    is_built_in,
    rests_on,
)
from splitmodel._language.method import Method, Scoped, fits, with_given
from splitmodel._language.operator import Operator
from splitmodel._language.registry import FORMULATIONS, OPERATORS, BuiltIn, Registry
from splitmodel._language.resolve import resolve_formulation, resolve_operator
from splitmodel._language.scope import Scope
from splitmodel._language.step import Step
from splitmodel._language.types import (
    FormulationLike,
    MethodLike,
    OperatorLike,
    Parameter,
)
