"""Scheduling on parallel machines with job splitting, setups, orders and releases.

The public names are those of ``__init__.pyi``. Each loads on first use, so that
importing the package costs neither Pyomo nor SymPy.
"""

import os as _os

import lazy_loader as _lazy

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)

# In a checkout, formulations/ and rounding/ lie beside this folder, not inside it.
if not _os.path.isdir(_os.path.join(__path__[0], "formulations")):
    __path__.append(_os.path.dirname(__path__[0]))
