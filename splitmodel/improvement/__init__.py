"""Operators from schedule to schedule that never make it worse, one a file."""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
