"""Programs written against any release keep working."""

import re
import runpy

import interface
import occurrence
import pytest
from occurrence._report.paths import CHECKOUT

SITE = runpy.run_path(CHECKOUT / "docs/site/api_reference.py")


def test_the_public_interface_is_the_pinned_one():
    offered, pinned = interface.offered(), interface.pinned()
    assert sorted(pinned - offered) == [], "These were promised, and must stay."
    assert sorted(offered - pinned) == [], "Make these private, or run: python tests/interface.py"


def test_every_public_name_and_member_is_documented():
    words = set(re.findall(r"\w+", SITE["reference"]()))
    names = re.findall(r"^(?:python (?:paper\.)?|\w+\.)(\w+)$", "\n".join(interface.pinned()), re.M)
    assert len(names) > 100
    assert sorted(set(names) - words) == []


def test_every_public_name_has_its_own_entry_in_the_reference():
    entries = re.findall(r"^\.\. py:\w+:: (?:occurrence\.)?(\w+)", SITE["reference"](), re.M)
    assert sorted(set(occurrence.__all__) - set(entries)) == []


def test_a_public_name_in_no_group_is_refused(monkeypatch):
    monkeypatch.setattr(occurrence._public, "__all__", [*occurrence.__all__, "newcomer"])
    with pytest.raises(LookupError, match="newcomer"):
        SITE["reference"]()
