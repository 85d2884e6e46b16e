"""Read columns of numbers from a text file, a workbook or a DataFrame."""

from .codes import MissingCodeWarning
from .pairs import read_columns, read_pairs
from .report import DroppedRowsWarning

__all__ = ["DroppedRowsWarning", "MissingCodeWarning", "read_columns", "read_pairs"]
