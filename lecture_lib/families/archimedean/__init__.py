"""Archimedean copulas, C(u, v) = φ⁻¹(φ(u) + φ(v)), each made by one generator φ (lesson 02)."""

from ..._support.numerical_generator import GRID
from .own_generator import Archimedean

__all__ = ["GRID", "Archimedean"]
