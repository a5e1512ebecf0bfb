"""The operators that turn one formulation into another."""

from splitmodel import SheraliAdams

__all__ = ["SheraliAdams"]
