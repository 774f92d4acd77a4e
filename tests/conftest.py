import gc
import json
import os
import warnings

import occurrence
import pytest
import startup
from click.testing import CliRunner
from hypothesis import settings
from occurrence._cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

os.environ["PYTHONSTARTUP"] = startup.__file__

SLOW_FILES = {"test_notebooks", "test_run", "test_site", "test_follow_up", "test_project"}


def pytest_collection_modifyitems(items):
    """Start with the slow files, so that no worker is left to finish one alone."""
    items.sort(key=lambda item: item.path.stem not in SLOW_FILES)


def pytest_collection_finish():
    """All that has been imported stays to the end, so no search for garbage need visit it."""
    gc.freeze()


@pytest.fixture(scope="session")
def catalogue():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return occurrence.read_catalogue()


@pytest.fixture
def cli():
    """Runs the command. An exception would reach the user as a traceback, so it fails the test."""
    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


@pytest.fixture
def rate(cli):
    def groups(*words):
        result = cli("rate", *words, "--json")
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)["groups"]

    return groups


@pytest.fixture
def saved(tmp_path):
    def save(content, name="survey.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save
