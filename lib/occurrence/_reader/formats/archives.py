"""The marks by which an archive says that its answer to a query is not whole."""

import re

from occurrence._common.errors import InputError


def check_status(name: str, value: str, text: str = "") -> None:
    """Refuse an answer that an archive's INFO marks as cut short or failed."""
    mark = f"{name}={value}".lower()
    if re.match("query_status=overflow|warning=.*truncated result", mark):
        raise InputError(
            f"The archive truncated this table ({value}). Query it again with more rows allowed."
        )
    if re.match("query_status=error|error=.", mark):
        report = " ".join(f"{value} {text}".split())[:200]
        raise InputError(
            f"The archive reported an error ({report}), so the table may be incomplete. Query it "
            "again, or delete that INFO line if you know the table to be whole."
        )
