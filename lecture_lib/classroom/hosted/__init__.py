"""Notebooks for Colab and other hosts, which install the course from its published site."""

from .address import site_address
from .cell import with_install_cell
from .wheel import course_wheel

__all__ = ["course_wheel", "site_address", "with_install_cell"]
