"""Generalized diagonal band copulas, each made by one density on [0, 1] (lesson 03)."""

from .folding import Band, ReflectedBand
from .own_density import GDB

__all__ = ["GDB", "Band", "ReflectedBand"]
