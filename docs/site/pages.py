"""What the site adds to the repository's own pages: contents, downloads, reference and source."""

import inspect
import json
import re
import shutil
from functools import cached_property
from itertools import groupby
from pathlib import Path

import occurrence
import occurrence.paper
from docutils import nodes
from nbformat.v4 import new_markdown_cell
from sphinx.addnodes import pending_xref

ROOT = Path(__file__).resolve().parents[2]


def found(pattern):
    return sorted(path.relative_to(ROOT) for path in ROOT.glob(pattern))


def contents(readme):
    """The manual follows the README's order, and a page that it does not name comes last."""
    manual = found("docs/*.md") + found("data/*.md")
    manual.sort(key=lambda page: (f"({page})" not in readme, readme.rfind(f"({page})")))
    parts = {
        "Chapters": found("notebooks/*.ipynb"),
        "Manual": manual + found("docs/site/*.md"),
    }
    return "".join(
        "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *map(str, pages), "```\n"])
        for caption, pages in parts.items()
    )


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


def definition(thing):
    """The function or class of ours behind a name, or None."""
    thing = thing.func if isinstance(thing, cached_property) else getattr(thing, "fget", thing)
    is_code = inspect.isroutine(thing) or inspect.isclass(thing)
    is_ours = is_code and (getattr(thing, "__module__", None) or "").startswith("occurrence.")
    return inspect.unwrap(thing) if is_ours else None


def members(thing):
    every = inspect.getmembers(thing) if inspect.isclass(thing) else []
    return {name: member for name, member in every if name[0] != "_" and definition(member)}


def result_of(thing):
    """The class of ours that a function returns, or None."""
    return definition(getattr(thing, "__annotations__", {}).get("return"))


def documented():
    """The public names, then the classes that reach a user only as results."""
    public = {
        (module.__name__, name): getattr(module, name)
        for module in (occurrence, occurrence.paper)
        for name in sorted(getattr(module, "__all__", ()), key=str.lower)
    }
    shown = [thing for thing in public.values() if definition(thing)]
    results = {result_of(thing) for thing in shown} - {None, *shown}
    return public | {("", c.__name__): c for c in sorted(results, key=lambda c: c.__name__)}


def signature(thing):
    """Names and defaults. The types are in the source, a click away."""
    unmade = Exception | occurrence.Result | occurrence.Survey | occurrence.Prior  # by a user
    is_given = inspect.isclass(thing) and issubclass(thing, unmade)
    if is_given or not callable(thing):
        return ""
    given = [p for p in inspect.signature(thing).parameters.values() if p.name != "self"]
    text = str(inspect.Signature([p.replace(annotation=p.empty) for p in given]))
    return f"{text} -> {result.__name__}" if (result := result_of(thing)) else text


def entry(kind, head, thing):
    """Written here and not by autodoc, which would read the docstrings as reStructuredText."""
    body = [inspect.getdoc(thing) or ""] if kind != "data" else []
    for name, member in members(thing).items():
        sort = "method" if callable(member) else "property"
        body.append(entry(sort, name + signature(member), member))
    fence = "`" * (5 if kind == "class" else 4)
    return "\n\n".join([f"{fence}{{py:{kind}}} {head}", *body, fence])


def reference():
    text = []
    for module, names in groupby(documented().items(), lambda item: item[0][0]):
        text += [f"## {module or 'Results'}", f"```{{py:currentmodule}} {module or None}\n```"]
        for (_, name), thing in names:
            if not definition(thing):
                text.append(entry("data", name, thing))
            else:
                kind = "class" if inspect.isclass(thing) else "function"
                text.append(entry(kind, name + signature(thing) * bool(module), thing))
    return "\n" + "\n\n".join(text) + "\n"


def source_of(code):
    return "lib/occurrence" + inspect.getsourcefile(code).removeprefix(occurrence.__path__[0])


def link_to_source(domain, info):
    name, _, member = info["fullname"].partition(".")
    thing = documented()[info["module"] or "", name]
    if code := definition(getattr(thing, member) if member else thing):
        page = source_of(code).removesuffix(".py")
        return f"../../{page}.html#L{inspect.getsourcelines(code)[1]}"
    return None


def include_sources(app, config):
    """A Python file becomes a page if the reference or any other page links to it."""
    things = [t for thing in documented().values() for t in (thing, *members(thing).values())]
    sources = {source_of(code) for code in map(definition, things) if code}
    for page in (page for pattern in config.include_patterns for page in found(pattern)):
        links = re.findall(r"\]\(([\w./-]+\.py)[#)]", (ROOT / page).read_text("utf-8"))
        sources |= {str((ROOT / page.parent / link).resolve().relative_to(ROOT)) for link in links}
    config.include_patterns += [path for path in sources if not path.startswith("notebooks/")]
    config.source_suffix[".py"] = "myst-nb"


def complete(app, name, source):
    path, text = app.env.doc2path(name, base=False), source[0]
    if path.suffix == ".py":
        text = f"---\norphan: true\nnosearch: true\n---\n# `{path}`\n"
        text += f"```{{literalinclude}} {path.name}\n:linenos:\n```"
    elif path.suffix == ".ipynb":
        notebook = json.loads(text)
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
