from .decompose import Decompose as Decompose
from .orient import Orient as Orient
from .pseudoforest import Pseudoforest as Pseudoforest
from .pseudotree import Pseudotree as Pseudotree
from .restricted import Restricted as Restricted
from .sequence import Sequence as Sequence
from .shmoys_tardos import ShmoysTardos as ShmoysTardos
from .truncate import Truncate as Truncate
