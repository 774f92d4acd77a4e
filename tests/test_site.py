"""`make site`, as a reader's browser sees it: served on loopback, under a sub-path."""

import functools
import http.server
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from urllib.parse import unquote, urldefrag

import nbformat
import occurrence
import occurrence.paper
import pytest
from occurrence._report.paths import CHECKOUT

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 375, "height": 667}
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = [
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--disable-quic", "--disable-gpu", "--no-first-run"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]

# Dollar signs or TeX left in the prose, and formulae that MathJax skipped or drew in red.
UNRENDERED = r"""() => {
    const article = document.querySelector("article").cloneNode(true);
    const bad = [...article.querySelectorAll(".math")].filter(formula =>
        !formula.querySelector("svg") || formula.querySelector("[data-mjx-error], [fill=red]"));
    const found = bad.map(formula => formula.textContent);
    article.querySelectorAll(".math, pre, code, .sig").forEach(part => part.remove());
    return found.concat(article.textContent.match(/\$[^$\n]+\$|\$\$|\\[a-zA-Z]{2,}/g) ?? []);
}"""
# Whatever sticks out of the text's column, or hides part of itself.
CLIPPED = """() => {
    const edge = document.querySelector("article").getBoundingClientRect();
    const scrolls = part => part.scrollWidth > part.clientWidth + 1 && part.clientWidth > 1;
    const found = [...document.querySelectorAll("article *:not(mjx-container *)")]
        .filter(part => {
            const box = part.getBoundingClientRect(), overflow = getComputedStyle(part).overflowX;
            const outside = box.width && (box.right > edge.right + 12 || box.left < edge.left - 12);
            return outside || (overflow != "visible" && scrolls(part));
        })
        .map(part => `${part.tagName}: ${part.textContent.trim().slice(0, 50)}`);
    return scrolls(document.documentElement) ? ["the whole page", ...found] : found;
}"""


def need(present, reason):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def copy_checkout(folder, *without):
    skipped = shutil.ignore_patterns(".*", "__pycache__", *without)
    for part in CHECKOUT.iterdir():
        if part.name != "site" and not skipped(CHECKOUT, [part.name]):
            copy = functools.partial(shutil.copytree, ignore=skipped)
            (copy if part.is_dir() else shutil.copy)(part, folder / part.name)


def make_site(folder):
    need(importlib.util.find_spec("myst_nb"), "the site's tools are missing; `make test` adds them")
    tools = ["--old-file=.venv/site-installed", f"BIN={Path(sys.executable).parent}"]
    return subprocess.run(["make", "site", *tools], cwd=folder, capture_output=True, text=True)


@pytest.fixture(scope="module")
def site():
    """The one build, which stays in site/. Its tests belong in this file, so one worker has all."""
    result = make_site(CHECKOUT)
    assert result.returncode == 0, result.stderr
    return CHECKOUT / "site"


@pytest.fixture(scope="module")
def home(site, tmp_path_factory):
    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    served = tmp_path_factory.mktemp("served")  # the site, and nothing else of the checkout
    (served / "site").symlink_to(site)
    handler = functools.partial(Handler, directory=served)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/site/"
        server.shutdown()


@pytest.fixture(scope="module")
def tab(home):
    """A tab, in which `faults` gathers errors and any request for something outside the site."""
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    need(program, "Chromium is not installed; .ci/run names the package")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=QUIET, chromium_sandbox=os.geteuid() != 0
        )
        tab = browser.new_page(viewport=LAPTOP)
        tab.faults = faults = []
        tab.on("request", lambda r: r.url.startswith(home) or faults.append(f"outside: {r.url}"))
        tab.on("response", lambda r: r.status < 400 or faults.append(f"{r.status}: {r.url}"))
        tab.on("pageerror", lambda error: faults.append(str(error)))
        yield tab


@pytest.fixture(scope="module")
def visits(site, home, tab):
    """What each page shows, gathered in one visit."""
    seen = {}
    for path in sorted(site.rglob("*.html")):
        name = path.relative_to(site).as_posix()
        tab.set_viewport_size(LAPTOP)
        tab.goto(home + name)
        tab.evaluate("() => window.MathJax?.startup?.promise")
        seen[name] = page = {
            "formulae": tab.locator("article .math svg").count(),
            "unrendered": tab.evaluate(UNRENDERED),
            "links": tab.evaluate("[...document.links].map(link => link.href)"),
            "ids": tab.evaluate("[...document.querySelectorAll('[id]')].map(part => part.id)"),
            "laptop": tab.evaluate(CLIPPED),
        }
        tab.set_viewport_size(PHONE)
        page["phone"] = tab.evaluate(CLIPPED)
        page["faults"], tab.faults[:] = tab.faults.copy(), []
    tab.set_viewport_size(LAPTOP)
    return seen


def pages_with(key, visits):
    return {name: page[key] for name, page in visits.items() if page[key]}


def test_every_formula_is_rendered(visits):
    assert pages_with("unrendered", visits) == {}
    assert visits["notebooks/01_derivation.html"]["formulae"] > 10


def test_nothing_is_missing_or_fetched_from_elsewhere(visits):
    assert pages_with("faults", visits) == {}


@pytest.mark.parametrize("screen", ["laptop", "phone"])
def test_nothing_is_clipped(screen, visits):
    assert pages_with(screen, visits) == {}


def test_every_link_within_the_site_arrives(site, home, visits):
    def arrives(link):
        name, anchor = map(unquote, urldefrag(link.removeprefix(home)))
        return anchor in ["", *visits[name]["ids"]] if name in visits else (site / name).is_file()

    links = {link for page in visits.values() for link in page["links"] if "//127.0.0.1" in link}
    assert [link for link in links if not arrives(link)] == []


def test_every_figure_is_described_in_words(site):
    pages = "".join(path.read_text("utf-8") for path in site.rglob("*.html"))
    images = re.findall(r"<img [^>]*>", pages)
    assert len(images) > 25
    assert [image for image in images if not re.search(r'alt="[^"]* [^"]* ', image)] == []


def test_search_finds_completeness(home, tab):
    tab.goto(home)
    tab.get_by_role("textbox", name="Search").fill("completeness")  # fails if there are two
    tab.keyboard.press("Enter")
    for page in ("01_derivation.html", "reference.html#occurrence.completeness"):
        tab.locator(f"#search-results a[href*='{page}']").first.wait_for()
    tab.wait_for_load_state("networkidle")
    assert tab.faults == []


def test_the_first_page_leads_to_every_chapter_and_page(home, visits):
    pages = [*CHECKOUT.glob("notebooks/*.ipynb"), *CHECKOUT.glob("docs/*.md")]
    wanted = {f"{home}{page.parent.name}/{page.stem}.html" for page in pages}
    assert wanted - set(visits["index.html"]["links"]) == set()


def test_every_notebook_and_table_can_be_downloaded(site, home, visits):
    links = [link for link in visits["docs/site/downloads.html"]["links"] if "_downloads" in link]
    offered = {(site / link.removeprefix(home)).read_bytes() for link in links}
    files = [*CHECKOUT.glob("notebooks/*.ipynb"), *CHECKOUT.glob("tables/*.tex")]
    assert [file.name for file in files if file.read_bytes() not in offered] == []


def test_every_public_function_links_to_its_source(home, tab):
    tab.goto(home + "docs/site/reference.html")
    links = tab.locator("dt:has(.viewcode-link)").evaluate_all(
        "all => Object.fromEntries(all.map(dt => [dt.id, dt.querySelector('a.external').href]))"
    )
    for module in (occurrence, occurrence.paper, occurrence.plain):
        names = [name for name in getattr(module, "__all__", ()) if callable(getattr(module, name))]
        assert {f"{module.__name__}.{name}" for name in names} <= set(links)
    for name in ("estimate", "Posterior", "Posterior.interval"):  # the last is inherited
        tab.goto(links[f"occurrence.{name}"])
        assert re.search(rf"(def|class) {name.split('.')[-1]}\(", tab.inner_text(":target"))


def test_the_reference_sets_out_parameters_and_examples(home, tab):
    tab.goto(home + "docs/site/reference.html")
    entry = tab.locator("dl:has(> dt[id='occurrence.estimate'])")
    assert "prior" in entry.locator(".field-list li strong").all_text_contents()
    assert entry.locator(".doctest").count() > 0
    assert not re.search(r"-----|``|:param", tab.inner_text("article"))


def test_the_chapters_are_grouped(home, tab):
    tab.goto(home)
    captions = tab.locator(".sidebar-tree .caption").all_text_contents()
    assert captions == ["The paper", "Your own survey", "Past the paper", "Manual"]


def test_a_warning_or_a_broken_link_fails_the_build(tmp_path):
    copy_checkout(tmp_path, "*.ipynb", "*.md")
    (tmp_path / "README.md").write_text("# Title\n\n[a](gone.md) ![b](gone.png)\n\n### Too deep\n")
    cell = nbformat.v4.new_markdown_cell("# Chapter\n\n[c](../README.md#gone-heading)")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "notebooks/one.ipynb")
    result = make_site(tmp_path)
    assert result.returncode != 0
    assert not (tmp_path / "site").exists()
    for fault in ("gone.md", "gone.png", "gone-heading", "H1 to H3"):
        assert fault in result.stderr
