"""Relaxations, one a file: ``lst_strong.py`` is the formulation ``lst-strong``."""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
