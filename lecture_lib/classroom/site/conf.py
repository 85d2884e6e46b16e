"""Sphinx's settings for the site."""

from typing import Any

from lecture_lib.classroom.site.sources import VERBATIM

project = html_title = "A course on copulas"
language = "en"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.githubpages",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "lecture_lib.classroom.site.docstrings",
    "lecture_lib.classroom.site.labels",
]
exclude_patterns = [VERBATIM]

myst_enable_extensions = ["dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

nb_execution_mode = "off"
nb_merge_streams = True
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"

add_module_names = False
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,  # it would offer the adapted notebook, and not the real one
    "navbar_persistent": [],  # or a second search box takes a bar of its own
    "use_fullscreen_button": False,
    "footer_content_items": ["extra-footer.html"],
    "extra_footer": "Text and figures are under CC BY 4.0, and code is under the MIT licence.",
}
html_context = {"default_mode": "auto"}
templates_path = ["templates"]
html_static_path = ["static"]
html_css_files = ["frames.css", "site.css", "front.css"]
html_js_files = ["anchors.js", "excerpts.js", "frames.js", "print.js"]
html_favicon = "static/icon.svg"
html_copy_source = False


def setup(app: Any) -> None:
    """Sphinx would look for this folder beside the settings, and it is among the sources."""
    app.config.html_extra_path = [str(app.srcdir / VERBATIM)]
