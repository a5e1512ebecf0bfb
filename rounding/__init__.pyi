from .pseudoforest import Pseudoforest as Pseudoforest
from .pseudotree import Pseudotree as Pseudotree
from .restricted import Restricted as Restricted
from .shmoys_tardos import ShmoysTardos as ShmoysTardos
