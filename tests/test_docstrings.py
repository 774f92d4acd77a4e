"""Every public name has a NumPy-style docstring, and every public function an example that runs."""

import doctest
import inspect
import runpy
import warnings

import occurrence
import pytest
from matplotlib import pyplot
from numpydoc.docscrape import get_doc_object
from numpydoc.validate import validate
from occurrence._report.paths import CHECKOUT

SITE = runpy.run_path(CHECKOUT / "docs/site/api_reference.py")
WAIVED = {
    "GL01",  # our summary starts on the line of the quotes
    "ES01",  # an extended summary is optional,
    "SA01",  # and so is See Also
    "EX01",  # a function's example is required below
    "SS05",  # a summary may be a noun phrase,
    "SS06",  # or hold more than a sentence
}


def public_code():
    """Each function, class, method and property that the reference shows, by its full name."""
    found = {}
    for thing in SITE["documented"]().values():
        for part in (thing, *SITE["members"](thing).values()):
            code = SITE["definition"](part)
            if code is not None:
                found[f"{code.__module__}.{code.__qualname__}"] = part
    return found


PUBLIC = public_code()


def faults(name, thing):
    waived = set(WAIVED)
    if not callable(thing):  # a property's summary says what it is
        waived.add("RT01")
    if inspect.isclass(thing) and not SITE["signature"](thing):  # users never call it
        waived.add("PR01")
    return [f"{code}: {words}" for code, words in validate(name)["errors"] if code not in waived]


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_is_valid(name):
    assert faults(name, PUBLIC[name]) == []


def test_a_missing_parameter_is_found():
    private = "occurrence._common.errors.listing"
    assert any(fault.startswith("PR01") for fault in faults(private, occurrence.estimate))


def test_help_shows_no_sprawling_types():
    """Without `from __future__ import annotations`, ArrayLike alone fills three lines."""
    functions = {name: thing for name, thing in PUBLIC.items() if inspect.isfunction(thing)}
    signatures = {name: str(inspect.signature(thing)) for name, thing in functions.items()}
    assert [name for name, text in signatures.items() if "typing." in text] == []


def test_every_function_has_an_example():
    functions = [thing for thing in SITE["documented"]().values() if inspect.isfunction(thing)]
    assert len(functions) > 30
    assert [f.__name__ for f in functions if not get_doc_object(f)["Examples"]] == []


@pytest.mark.parametrize("name", [n for n in PUBLIC if ">>>" in (PUBLIC[n].__doc__ or "")])
def test_the_example_runs_with_no_warning(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, 0)
    runner = doctest.DocTestRunner()
    strictly = warnings.catch_warnings(action="error", category=occurrence.SurveyWarning)
    with strictly, pyplot.rc_context():  # a Report sets the style of figures
        result = runner.run(example)
    pyplot.close("all")
    assert result.failed == 0
