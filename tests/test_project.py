"""The docs' examples, the environment files, and the package as others install it."""

import doctest
import functools
import json
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
import venv
from importlib import metadata

import occurrence
import pytest
import yaml
from occurrence._report.paths import CHECKOUT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
PIP = [sys.executable, "-m", "pip"]


def run_examples(page):
    text = (CHECKOUT / page).read_text("utf-8").replace("```", "\n")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert result.attempted > 2
    assert result.failed == 0


@pytest.mark.filterwarnings("error::occurrence.SurveyWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/api.md"])
def test_examples_in_the_docs_run_with_no_warning(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(page)


def test_examples_that_a_release_printed_still_run():
    run_examples("tests/released_examples.txt")


def test_commands_in_the_readme_run_with_no_warning(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(occurrence.DATA, "data")
    text = (CHECKOUT / "README.md").read_text("utf-8").replace("\\\n", "")
    commands = re.findall(r"^(?:\.venv/bin/)?occurrence (.*)", text, re.M)
    assert len(commands) >= 3
    for command in commands:
        if command.startswith("run "):  # tests/cli/test_follow_up.py runs this one
            continue
        result = cli(*shlex.split(command, comments=True))
        assert result.exit_code == 0, result.stderr
        assert "Warning" not in result.stderr


def test_the_readmes_fitted_rate_follows_from_the_bounds_that_it_gives(cli):
    text = " ".join((CHECKOUT / "README.md").read_text("utf-8").split())
    spec, rate, low, high, lower = re.search(
        r"\(`--prior (\S+)`\), (\S+) \((\S+)–(\S+)\).*? That becomes (\S+)", text
    ).groups()
    printed = cli("rate", "--prior", spec).stdout
    assert re.search(rf"{rate} +{low} to {high}", printed)
    assert f"that share is {lower}" in printed


def test_conda_environment_is_in_step():
    *packages, pip = yaml.safe_load((CHECKOUT / "environment.yml").read_text())["dependencies"]
    assert packages == [f"python{PROJECT['requires-python']}", *PROJECT["dependencies"], "pip"]
    assert pip == {"pip": ["--editable ."]}


def test_lock_file_is_in_step():
    pins = dict(
        re.findall(r"^([\w.-]+)==(\S+)", (CHECKOUT / "requirements.lock").read_text(), re.M)
    )
    extras = PROJECT["optional-dependencies"]
    locked = PROJECT["dependencies"] + extras["dask"] + extras["site"] + extras["test"]
    for wanted in map(Requirement, locked):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier


def needed_by(requirements, extras=()):
    """The installed packages that these requirements bring in, at any depth."""
    for wanted in map(Requirement, requirements):
        marker = wanted.marker
        if marker is None or any(marker.evaluate({"extra": extra}) for extra in ["", *extras]):
            yield from with_its_needs(canonicalize_name(wanted.name), frozenset(wanted.extras))


@functools.cache
def with_its_needs(name, extras):
    return {name, *needed_by(metadata.requires(name) or [], extras)}


def lend_dependencies(home):
    """Link in what pyproject.toml declares and no more, so that an undeclared import fails."""
    site = next(home.glob("lib/*/site-packages"))
    for package in map(metadata.distribution, set(needed_by(PROJECT["dependencies"]))):
        for top in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
            if not (site / top).exists():
                (site / top).symlink_to(package.locate_file(top))


def run(*command, cwd):
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-3000:]
    return result.stdout


def try_out(wheel):
    home, work = wheel.with_name("env"), wheel.with_name("work")
    work.mkdir()
    venv.create(home, symlinks=True)
    lend_dependencies(home)
    run(*PIP, "--python", home, "install", "--no-index", wheel, cwd=work)
    assert list(home.glob("lib/*/site-packages/pytest")) == []

    where = run(home / "bin/python", "-c", "import occurrence as o; print(o.__file__)", cwd=work)
    assert str(home) in where
    before = {path for path in home.rglob("*") if "__pycache__" not in path.parts}
    result = json.loads(run(home / "bin/occurrence", "rate", "--json", cwd=work))
    assert result["groups"]["all"]["mode"] == pytest.approx(0.206, abs=0.001)
    run(home / "bin/occurrence", "run", "application", "--out", "there", cwd=work)
    run(home / "bin/occurrence", "run", "own_survey", cwd=work)
    assert (work / "there/tables/occurrence_rates.tex").exists()
    assert (work / "figures/made_up_xray.pdf").exists()
    assert {path for path in home.rglob("*") if "__pycache__" not in path.parts} == before


def test_installed_it_works_anywhere(tmp_path):
    """As a wheel and from git. With everything committed they are the same bytes, tried once."""
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=CHECKOUT)
    if (CHECKOUT / ".git").exists():
        options = "--no-deps", "--no-build-isolation", "--wheel-dir=from_git"
        run(*PIP, "wheel", *options, f"git+{CHECKOUT.as_uri()}", cwd=tmp_path)
    wheels = {wheel.read_bytes(): wheel for wheel in tmp_path.rglob("*.whl")}
    assert wheels
    for wheel in wheels.values():
        try_out(wheel)
