"""Parameters × solvers × seeds."""

from .plan import Sweep, sweep

__all__ = ["Sweep", "sweep"]
