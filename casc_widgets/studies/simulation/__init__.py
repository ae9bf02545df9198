"""A day of arrivals, solved in batches."""

from .batches import simulate
from .day import Day

__all__ = ["Day", "simulate"]
