"""What the site adds to the repository's own pages: contents, downloads, reference and source."""

import inspect
import json
import re
import shutil
import tomllib
from pathlib import Path

import occurrence
from api_reference import definition, documented, members, reference
from docutils import nodes
from nbformat.v4 import new_markdown_cell
from sphinx.addnodes import pending_xref
from sphinx.errors import ExtensionError

ROOT = Path(__file__).resolve().parents[2]
FIGURES = tomllib.loads((ROOT / "docs/site/figures.toml").read_text("utf-8"))


def found(pattern):
    return sorted(path.relative_to(ROOT) for path in ROOT.glob(pattern))


def contents(readme):
    """The manual follows the README's order, and a page that it does not name comes last."""
    manual = found("docs/*.md") + found("data/*.md")
    manual.sort(key=lambda page: (f"({page})" not in readme, readme.rfind(f"({page})")))
    paper = found("notebooks/0[1-5]_*.ipynb")
    own_survey = found("notebooks/06_*.ipynb")
    later = [page for page in found("notebooks/*.ipynb") if page not in paper + own_survey]
    parts = {
        "The paper": paper,
        "Your own survey": own_survey,
        "Past the paper": later,
        "Manual": manual + found("docs/site/*.md"),
    }
    lines = []
    for caption, pages in parts.items():
        lines += ["", "```{toctree}", ":hidden:", f":caption: {caption}"]
        lines += [str(page) for page in pages]
        lines += ["```", ""]
    return "\n".join(lines)


def downloads():
    def section(title, pattern, *suffixes):
        rows = [f"\n## {title}\n"]
        for path in found(pattern):
            forms = [path.with_suffix(s) for s in suffixes if (ROOT / path).with_suffix(s).exists()]
            rows.append("- " + ", ".join(f"{{download}}`{f.name} </{f}>`" for f in forms))
        return "\n".join(rows) + "\n"

    return (
        section("Notebooks", "notebooks/*.ipynb", ".ipynb")
        + section("LaTeX tables", "tables/*.tex", ".tex", ".csv")
        + section("Figures", "figures/*.pdf", ".pdf", ".png")
    )


def source_of(code):
    return "lib/occurrence" + inspect.getsourcefile(code).removeprefix(occurrence.__path__[0])


def link_to_source(domain, info):
    name, _, member = info["fullname"].partition(".")
    thing = documented()[info["module"] or "", name]
    code = definition(getattr(thing, member) if member else thing)
    if code is None:
        return None
    page = source_of(code).removesuffix(".py")
    return f"../../{page}.html#L{inspect.getsourcelines(code)[1]}"


def include_sources(app, config):
    """A Python file becomes a page if the reference or any other page links to it."""
    sources = set()
    for thing in documented().values():
        for part in (thing, *members(thing).values()):
            if definition(part):
                sources.add(source_of(definition(part)))
    for page in (page for pattern in config.include_patterns for page in found(pattern)):
        links = re.findall(r"\]\(([\w./-]+\.py)[#)]", (ROOT / page).read_text("utf-8"))
        sources |= {str((ROOT / page.parent / link).resolve().relative_to(ROOT)) for link in links}
    config.include_patterns += [path for path in sources if not path.startswith("notebooks/")]
    config.source_suffix[".py"] = "myst-nb"


def describe_figures(notebook):
    """A figure's plain text is its name. myst-nb takes the alternative text from the cell."""
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                name = "".join(output["data"]["text/plain"])
                if name not in FIGURES:
                    raise ExtensionError(f"Describe the figure {name} in docs/site/figures.toml.")
                cell["metadata"]["mystnb"] = {"image": {"alt": FIGURES[name]}}


def complete(app, name, source):
    path, text = app.env.doc2path(name, base=False), source[0]
    if path.suffix == ".py":
        text = f"---\norphan: true\nnosearch: true\n---\n# `{path}`\n"
        text += f"```{{literalinclude}} {path.name}\n:linenos:\n```"
    elif path.suffix == ".ipynb":
        notebook = json.loads(text)
        describe_figures(notebook)
        link = f"{{download}}`Download this notebook <{path.name}>`"
        notebook["cells"].append(new_markdown_cell(link, id="download"))
        text = json.dumps(notebook)
    elif name == "README":
        text += contents(text)
    elif name == "docs/site/downloads":
        text += downloads()
    elif name == "docs/site/reference":
        text += reference()
    source[0] = text


def link_names(app, doctree):
    """In prose, `occurrence.estimate` and `estimate(…)` lead to the reference."""
    for code in list(doctree.findall(nodes.literal)):
        match = re.match(r"occurrence\.[\w.]+|[\w.]+(?=\()", code.astext())
        if match and isinstance(code.parent, nodes.paragraph):
            target = "occurrence." + match[0].removeprefix("occurrence.")
            link = pending_xref(
                "", code.deepcopy(), refdomain="py", reftype="obj", reftarget=target
            )
            code.replace_self(link)


def number_lines(app, name, template, context, doctree):
    """Give each line of a source page the anchor that it has on GitHub."""
    if context.get("page_source_suffix") == ".py":
        line = r'<span class="linenos"> *(\d+)</span>.*'
        context["body"] = re.sub(line, r'<span id="L\1">\g<0></span>', context["body"])


def finish(app, error):
    if not error:
        shutil.copy(app.outdir / "README.html", app.outdir / "index.html")


def setup(app):
    app.config.linkcode_resolve = link_to_source
    app.connect("config-inited", include_sources, priority=900)
    app.connect("source-read", complete)
    app.connect("doctree-read", link_names)
    app.connect("html-page-context", number_lines)
    app.connect("build-finished", finish)
