"""Where the tests find their files."""

from pathlib import Path

TESTS = Path(__file__).parent
INPUTS = TESTS / "inputs"
PUBLISHED = TESTS.parents[1] / "shared" / "surveys"  # other people's tables, which may be absent
