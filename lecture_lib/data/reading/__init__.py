"""Read two columns of numbers from a CSV, TSV, space-aligned or xlsx file."""

from .pairs import DroppedRowsWarning, read_pairs

__all__ = ["DroppedRowsWarning", "read_pairs"]
