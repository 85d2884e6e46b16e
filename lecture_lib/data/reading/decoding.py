"""From bytes to text."""

import codecs
import re
from collections.abc import Sequence

# The mark of UTF-32-LE starts with that of UTF-16-LE, so it comes first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949)]
OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF document",
    b"{\\rtf": "a rich text document",
}
MARKUP = re.compile(r"\s*<(?:!doctype|html|head|meta|table|\?xml)\b", re.IGNORECASE)
START = 65_536


def decode(content: bytes, encoding: str | None, names: Sequence[str]) -> str:
    """The text of a file, with a line feed at each line end."""
    for signature, kind in OTHER_FORMATS.items():
        if content.startswith(signature):
            raise ValueError(f"the file is {kind}; save the table as plain .xlsx or .csv")
    encoding = encoding or _unicode_encoding(content)
    try:
        text = content.decode(encoding) if encoding else _decode_unmarked(content, names)
    except LookupError:
        raise ValueError(f"encoding must be a name such as 'cp1250', got {encoding!r}") from None
    except UnicodeError as error:
        raise ValueError(f"the file is not {encoding}; pass its encoding= ({error})") from None
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise ValueError("the file is not text; save it as .xlsx or .csv, or pass its encoding=")
    if MARKUP.match(text):
        raise ValueError(
            "the file is a web page or XML, whatever its name; if it shows the table, open it in "
            "a spreadsheet and save it as .xlsx or .csv"
        )
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unicode_encoding(content: bytes) -> str | None:
    """The encoding that a mark declares, or UTF-16 if every other byte tends to be zero."""
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[:START:2].count(0), content[1:START:2].count(0)
    if abs(even - odd) > len(content[:START]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_unmarked(content: bytes, names: Sequence[str]) -> str:
    """UTF-8, or else the first code page that spells ``names``. Digits are the same in all."""
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        for page in CODE_PAGES:
            start = content[:START].decode(page, "replace").casefold()
            if all(name.strip().casefold() in start for name in names):
                return content.decode(page, "replace")
        return content.decode(CODE_PAGES[0], "replace")
