"""help(occurrence) is a start: its example runs, and it names all that there is."""

import doctest
import inspect
import re
import subprocess
import sys
import warnings

import occurrence

FUNCTIONS = [name for name in occurrence.__all__ if inspect.isfunction(getattr(occurrence, name))]


def test_its_example_runs_with_no_warning():
    example = doctest.DocTestParser().get_doctest(occurrence.__doc__, {}, "occurrence", None, 0)
    with warnings.catch_warnings(action="error", category=occurrence.SurveyWarning):
        result = doctest.DocTestRunner().run(example)
    assert result.attempted
    assert not result.failed


def test_its_map_has_every_function_and_nothing_that_is_not_public():
    first_column = re.findall(r"^    (\w+(?:, \w+)*)", occurrence.__doc__, re.M)
    mapped = set(", ".join(first_column).split(", "))
    assert mapped <= set(occurrence.__all__)
    assert set(FUNCTIONS) - mapped == {"load_survey"}  # which its last lines name


def test_it_lists_the_functions_though_they_load_lazily():
    command = [sys.executable, "-X", "utf8", "-c", "import occurrence; help(occurrence)"]
    page = subprocess.check_output(command, encoding="utf-8", stdin=subprocess.DEVNULL)
    listed = re.findall(r"^    (\w+)\(", page.partition("\nFUNCTIONS\n")[2], re.M)
    assert set(FUNCTIONS) <= set(listed)
