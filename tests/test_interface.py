"""Programs written against any release keep working."""

import re

import interface
from occurrence._report.paths import CHECKOUT


def test_the_public_interface_is_the_pinned_one():
    offered, pinned = interface.offered(), interface.pinned()
    assert sorted(pinned - offered) == [], "These were promised, and must stay."
    assert sorted(offered - pinned) == [], "Make these private, or run: python tests/interface.py"


def test_every_public_name_and_member_is_documented():
    words = set(re.findall(r"\w+", (CHECKOUT / "docs/api.md").read_text("utf-8")))
    names = re.findall(r"^(?:python (?:paper\.)?|\w+\.)(\w+)$", "\n".join(interface.pinned()), re.M)
    assert len(names) > 100
    assert sorted(set(names) - words) == []
