"""Sphinx's settings. `scons manual` runs Sphinx through tools/manual.py."""

import re

import helicoid

project = "Helicoid"
author = "The Helicoid authors"
release = helicoid.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["tutorials"]  # sphinx-gallery makes their pages, in docs/tutorials
default_role = "code"
myst_heading_anchors = 3

autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_member_order = "bysource"
autodoc_inherit_docstrings = False
autodoc_preserve_defaults = True
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"
add_module_names = False

sphinx_gallery_conf = {
    "examples_dirs": "tutorials",
    "gallery_dirs": "docs/tutorials",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "abort_on_example_error": True,
    "capture_repr": (),
    "remove_config_comments": True,
    "download_all_examples": False,
    "write_computation_times": False,
    "image_srcset": ["2x"],
}

html_theme = "furo"
html_title = f"Helicoid {release}"
html_show_copyright = False
html_copy_source = False
html_static_path = ["docs/manual.css"]
html_css_files = ["manual.css"]


def keep_formulas(app, what, name, obj, options, lines):
    """Escape the bars of |A m|² and the star of [n, *shape], which reST would take for markup."""
    text = "\n".join(lines)
    literal = r"^ *>>>.*(?:\n.+)*|^(?P<margin> *).*::\n(?:\n|(?P=margin) +.*\n?)*|`+[^`]*`+"
    markup = r"(?P<markup>(?<!\\)\||(?<=[\[( ])\*(?=[\w.]+[\]),]))"

    def escaped(match):
        return "\\" + match[0] if match["markup"] else match[0]

    lines[:] = re.sub(f"{literal}|{markup}", escaped, text, flags=re.M).split("\n")


def keep_symbols(app, what, name, obj, options, lines):
    """Escape a line such as "F. A matrix ...", which reST would take for item F of a list."""
    lines[:] = [re.sub(r"^( {4})(?=[A-Za-z]\.( |$))", r"\1\\", line) for line in lines]


def setup(app):
    app.connect("autodoc-process-docstring", keep_formulas)
    app.connect("autodoc-process-docstring", keep_symbols, priority=400)  # before napoleon
