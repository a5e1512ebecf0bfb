from .drop_setups import DropSetups as DropSetups
from .improve import Improve as Improve
from .move_and_swap import MoveAndSwap as MoveAndSwap
from .rebalance import Rebalance as Rebalance
from .reduced_milp import ReducedMILP as ReducedMILP
from .resequence import Resequence as Resequence
