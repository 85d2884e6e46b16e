"""The address of the published site, and the place of the wheel in it."""

import re
from urllib.parse import urlsplit

# Copies that were handed out fetch this very path, so it stays even if the version changes.
WHEEL_PATH = "downloads/copula_course-0.1.0-py3-none-any.whl"
EXAMPLE = "https://example.org/copulas/"
HOST = re.compile(r"([\w-]+(\.[\w-]+)*\.?|\[[0-9a-fA-F:.]+\])(:\d+)?")


def site_address(text: str) -> str:
    """The address of the site's folder, with one slash at its end.

    Raise ``ValueError`` unless it is a plain http or https address, which can stand between the
    quotes of a Python string as it is.
    """

    def refused(reason: str) -> ValueError:
        return ValueError(f"the site's address {reason}; give one such as {EXAMPLE}")

    text = text.strip()
    if not re.match(r"(?i)https?://", text, re.ASCII):
        raise refused(f"must begin with https:// or http://, and {text!r} does not")
    if "?" in text or "#" in text:
        raise refused("must name a folder, with no ? or # after it")
    if stray := re.search(r"[^\w.~:/@%+,=\[\]-]|%(?![0-9a-fA-F]{2})", text, re.ASCII):
        raise refused(f"cannot hold {stray[0]!r}, except in an encoded form like %20 for a space")
    try:
        parts = urlsplit(text)
        port = parts.port
    except ValueError:
        raise refused("has a faulty host or port") from None
    if "@" in parts.netloc:
        raise refused("cannot hold a user's name or password, which every notebook would show")
    if not HOST.fullmatch(parts.netloc) or port == 0:
        raise refused("has a faulty host or port")
    folder = re.sub(r"(?i)/index\.html?$", "", parts.path).rstrip("/")
    if folder.lower().endswith((".html", ".htm", ".php", ".ipynb", ".whl")):
        raise refused("must name the site's folder, and not one of its files")
    return f"{parts.scheme}://{parts.netloc}{folder}/"
