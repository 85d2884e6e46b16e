"""A Sphinx extension that gives an address to all that the lessons number, and links to it.

In a notebook, "Theorem 1.10" is plain text. On the site, the theorem gets the anchor
``#theorem-1-10``, and every mention of it, on any page, becomes a link.
"""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes

STATEMENTS = "Definition|Theorem|Proposition|Corollary|Example|Algorithm"
NUMBER = r"\d+\.\d+(?!\.?\d)"  # a third part would make it a number from a book
LABEL = re.compile(rf"(?P<kind>{STATEMENTS}|Figure|Exercise) (?P<number>{NUMBER})")
TAG = re.compile(rf"\\tag\{{({NUMBER})\}}")
MENTION = re.compile(
    rf"\b(?P<kind>{STATEMENTS}|Figure|Exercise|[Ee]quation)s?\s+"
    rf"(?P<first>\({NUMBER}\)|{NUMBER})(?:\s+(?:and|to)\s+(?P<second>\({NUMBER}\)|{NUMBER}))?"
)
NO_LINKS_INSIDE = (nodes.reference, nodes.title, nodes.literal, nodes.FixedTextElement, nodes.math)


def setup(app: Any) -> None:
    pages: dict[str, str] = {}  # the page of each anchor
    app.connect("doctree-read", lambda app, tree: _add_anchors(tree, app.env.docname, pages))
    app.connect("doctree-resolved", lambda app, tree, page: _add_links(app, tree, page, pages))


def _anchor(kind: str, number: str) -> str:
    return f"{kind.lower()}-{number.strip('()').replace('.', '-')}"


def _add_anchors(tree: nodes.document, page: str, pages: dict[str, str]) -> None:
    if page.startswith("notebooks/"):
        for node, anchor in list(_numbered(tree)):
            node["ids"].append(anchor)
            pages[anchor] = page


def _numbered(tree: nodes.document) -> Iterator[tuple[nodes.Element, str]]:
    """Each thing that has a number, with its anchor. Classes are added on the way, for styles."""
    for formula in tree.findall(nodes.math_block):
        if tag := TAG.search(formula.astext()):
            yield formula, _anchor("equation", tag[1])
    for paragraph in list(tree.findall(nodes.paragraph)):
        opening = next((child for child in paragraph.children if child.astext()), None)
        if not isinstance(opening, nodes.strong):
            continue
        if opening.astext().startswith("Predict"):
            paragraph["classes"].append("prediction")
        if not (label := LABEL.match(opening.astext())):
            continue
        kind, anchor = label["kind"].lower(), _anchor(label["kind"], label["number"])
        opening.children = [nodes.reference("", "", *opening.children, refid=anchor)]
        opening.children[0].parent = opening
        opening["classes"].append("number-label")
        around = paragraph.parent
        if kind == "figure":  # a link should bring the picture into view, and not just its caption
            paragraph["classes"].append("lesson-caption")
            yield around.children[around.index(paragraph) - 1], anchor
        elif isinstance(around, nodes.block_quote):
            around["classes"] += ["statement", kind]
            yield around, anchor
        else:
            yield paragraph, anchor


def _add_links(app: Any, tree: nodes.document, page: str, pages: dict[str, str]) -> None:
    for text in list(tree.findall(nodes.Text)):
        if not MENTION.search(text) or any(isinstance(n, NO_LINKS_INSIDE) for n in _around(text)):
            continue
        pieces: list[nodes.Node] = []
        done = 0
        for start, end, anchor in _mentions(text):
            if anchor in pages:
                address = f"{app.builder.get_relative_uri(page, pages[anchor])}#{anchor}"
                link = nodes.reference(
                    "", text[start:end], refuri=address, internal=True, classes=["mention"]
                )
                pieces += [nodes.Text(text[done:start]), link]
                done = end
        text.parent.replace(text, [*pieces, nodes.Text(text[done:])])


def _mentions(text: str) -> Iterator[tuple[int, int, str]]:
    """Where each link should start and end. "Figures 1.2 and 1.3" makes two."""
    for found in MENTION.finditer(text):
        yield found.start(), found.end("first"), _anchor(found["kind"], found["first"])
        if found["second"]:
            yield *found.span("second"), _anchor(found["kind"], found["second"])


def _around(node: nodes.Node) -> Iterator[nodes.Node]:
    while node.parent is not None:
        yield (node := node.parent)
