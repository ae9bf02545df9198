"""Parameters × solvers × seeds."""

from .plan import Sweep
from .running import sweep

__all__ = ["Sweep", "sweep"]
