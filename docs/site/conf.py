"""Sphinx's settings for `make site`. The source folder is the whole repository, so that a relative
link means the same on the site as on GitHub."""

import gc
import sys
from importlib.resources import files
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
gc.set_threshold(50_000)  # a page is a great many small objects, and all of them stay in use

project = html_title = "occurrence"
extensions = ["myst_nb", "sphinx.ext.githubpages", "sphinx.ext.linkcode", "pages"]
root_doc = "README"
include_patterns = ["README.md", "notebooks/*.ipynb", "docs/*.md", "docs/site/*.md", "data/*.md"]
default_role = "py:obj"  # in a docstring, a name between backticks leads to its entry
smartquotes = False  # they would make a dash of --by

nb_execution_mode = "off"
nb_render_markdown_format = "myst"
myst_enable_extensions = ["dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

html_theme = "furo"
html_theme_options = {"top_of_page_buttons": []}
html_copy_source = html_show_copyright = html_use_index = html_domain_indices = False
toc_object_entries_show_parents = "hide"

MATHJAX = files("mathjax") / "static/mathjax"
mathjax_path = "tex-svg-full.js"  # one file, with its fonts and every extension
mathjax3_config = {"options": {"enableMenu": False}}  # the menu's items would fetch more
html_static_path = ["site.css", str(MATHJAX / "es5" / mathjax_path), str(MATHJAX / "LICENSE")]
html_css_files = ["site.css"]
