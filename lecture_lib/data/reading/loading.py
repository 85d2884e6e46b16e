"""The bytes of a file, the rows of cells they become, and the limits on both."""

import os
from typing import Any, BinaryIO, NamedTuple, Protocol, runtime_checkable


@runtime_checkable
class Upload(Protocol):
    """What tells an ipywidgets ``FileUpload`` from other things, without importing ipywidgets."""

    accept: str
    multiple: bool
    value: Any


Source = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO | Upload
Cell = str | float
Row = tuple[Cell, ...]

MAX_BYTES = 100_000_000
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000


class Grid(NamedTuple):
    """The rows that are not blank, by their number in the file. A workbook has no delimiter.

    ``quoted`` says that most lines start with a quote, as R writes its row names.
    ``quotes_numbers`` says that some number is quoted, as a locale with a decimal comma needs.
    """

    rows: dict[int, Row]
    delimiter: str | None = None
    quoted: bool = False
    quotes_numbers: bool = False


class Span(NamedTuple):
    """The numbers of the first and the last row to read. ``None`` leaves that end open."""

    first: int | None = None
    last: int | None = None

    def holds(self, number: int) -> bool:
        """Whether a row is in the span."""
        return (self.first or 1) <= number <= (self.last or number)


WHOLE = Span()


def check_size(size: int, limit: int, unit: str) -> None:
    """Refuse a file that is over a limit."""
    if size > limit:
        raise ValueError(
            f"the file is over the limit of {limit:,} {unit}; save fewer rows or columns"
        )


def _uploaded(button: Upload) -> bytes | memoryview:
    """The content of a button's one file. ipywidgets 7 has a dictionary where 8 has a tuple."""
    files = list(button.value.values() if isinstance(button.value, dict) else button.value)
    if not files:
        raise ValueError("no file has been uploaded; press Upload, choose one, and run this again")
    if len(files) > 1:
        raise ValueError(f"{len(files)} files have been uploaded; upload just the one to read")
    return files[0]["content"]


def load(path: Source) -> bytes:
    """The content of a path, a binary file, a buffer or an upload button."""
    if isinstance(path, Upload):
        return load(_uploaded(path))
    if isinstance(path, str | os.PathLike):
        with open(os.path.expanduser(path), "rb") as file:
            check_size(os.fstat(file.fileno()).st_size, MAX_BYTES, "bytes")
            return load(file)
    binary = hasattr(path, "read") and not hasattr(path, "encoding")
    content = path.read(MAX_BYTES + 1) if binary else path  # type: ignore[union-attr]
    if not isinstance(content, bytes | bytearray | memoryview):
        raise ValueError(
            f"path must be a path, bytes, a DataFrame or a file opened with 'rb', got {path!r:.60}"
        )
    check_size(len(content), MAX_BYTES, "bytes")
    return bytes(content)
