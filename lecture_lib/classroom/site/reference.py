"""The pages of the API reference: every public name, under the topic of its module."""

import inspect
from importlib import import_module
from types import ModuleType

# A page's title, and the modules or packages of lecture_lib whose names it holds.
TOPICS = {
    "Every copula": ["copula", "_support.inputs", "_support.accuracy"],
    "Families": ["families"],
    "Axioms and constructions": ["axioms", "constructions"],
    "Margins and more variables": ["joint", "multivariate"],
    "Ranks and tails": ["measures"],
    "Elicitation and decisions": ["decisions"],
    "Data and fitting": ["data", "fitting"],
}
OTHER = "Tools for the lessons"

INDEX = """API reference
=============

The names are in ``lecture_lib``, and the figures in ``lecture_lib.figures``. For an overview, see
:doc:`../docs/library`.

.. toctree::
   :maxdepth: 2

"""


def reference_pages() -> dict[str, str]:
    """The text of each page, by its path."""
    library, figures = import_module("lecture_lib"), import_module("lecture_lib.figures")
    topic_of = {module: title for title, modules in TOPICS.items() for module in modules}
    names: dict[str, list[str]] = {title: [] for title in [*TOPICS, OTHER]}
    for name in library.__all__:
        module = getattr(library, name).__module__.removeprefix("lecture_lib.")
        names[topic_of.get(module) or topic_of.get(module.split(".")[0], OTHER)].append(name)

    pages = {title: _page(title, library, members) for title, members in names.items()}
    pages["Figures"] = _page("Figures", figures, figures.__all__)
    files = {title.lower().replace(" ", "-"): text for title, text in pages.items()}
    files["index"] = INDEX + "".join(f"   {file}\n" for file in files)
    return {f"api/{file}.rst": text for file, text in files.items()}


def _page(title: str, module: ModuleType, names: list[str]) -> str:
    """Classes and functions in alphabetical order, and then constants."""
    ordered = sorted(names, key=lambda name: (not callable(getattr(module, name)), name.lower()))
    head = f"{title}\n{'=' * len(title)}\n\n.. currentmodule:: {module.__name__}\n"
    return "\n".join([head, *(_entry(name, getattr(module, name)) for name in ordered)])


def _entry(name: str, value: object) -> str:
    if inspect.isclass(value):
        # What all copulas inherit is described once, under Copula.
        inherited = (
            "" if name == "Copula" else "   :inherited-members: Copula, BaseException, tuple\n"
        )
        return f".. autoclass:: {name}\n   :members:\n   :undoc-members:\n{inherited}"
    if callable(value):
        return f".. autofunction:: {name}\n"
    return f".. py:data:: {name}\n   :value: {value!r}\n"
