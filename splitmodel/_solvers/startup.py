"""What must happen before Pyomo and SciPy load."""

import sys
from importlib import import_module


def _spare_scipy_stats() -> None:
    """Keeps Pyomo from importing ``scipy.stats``, which doubles our start-up time.

    It does so if SciPy is loaded when it starts, or is loaded later. With SciPy loaded
    but hidden it waits until it needs SciPy itself.
    """
    if "pyomo" not in sys.modules and "scipy" not in sys.modules:
        scipy = import_module("scipy")
        del sys.modules["scipy"]
        try:
            import_module("pyomo.common.dependencies")
        finally:
            sys.modules["scipy"] = scipy


_spare_scipy_stats()
