"""Naming an option in a message, as its reader would type it.

From Python a cure is an argument, `distance="10 pc"`. From a terminal it is `--distance "10 pc"`.
"""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

Reader = Literal["python", "notebook", "terminal"]
_READER: ContextVar[Reader] = ContextVar("reader", default="python")
_NEEDS_NO_QUOTES = re.compile(r"[\w.,:=/%+-][\w.,:=/%+#-]*", re.ASCII)
_SHELL_EXPANDS = re.compile(r'["$`\\!]')


@contextmanager
def speaking_to(reader: Reader) -> Iterator[None]:
    """Word the messages of this block for another reader than a Python program."""
    token = _READER.set(reader)
    try:
        yield
    finally:
        _READER.reset(token)


def in_terminal() -> bool:
    """Whether the reader typed a command."""
    return _READER.get() == "terminal"


def option(name: str, value: str | float | bool | None = None) -> str:
    """An option, given by its name in Python, alone or with a value. True makes it a switch."""
    if in_terminal():
        flag = "--" + _singular(name).replace("_", "-")
        if value is None or value is True:
            return flag
        return f"{flag} {_for_shell(value)}"
    if _READER.get() == "notebook":
        name = _singular(name)
    if value is None:
        return f"`{name}`"
    return f"{name}={_for_python(value)}"


def column_option(role: str, header: str = "NAME", name: str = "columns") -> str:
    """The option that gives a column its role. An empty `header` switches the role off."""
    return column_options({role: header}, name)


def column_options(headers: dict[str, str], name: str = "columns") -> str:
    """The options that give several columns their roles, to be pasted together."""
    if in_terminal():
        return " ".join(option(name, f"{role}={header}") for role, header in headers.items())
    if _READER.get() == "notebook":
        name = _singular(name)
    return f"{name}={json.dumps(headers, ensure_ascii=False)}"


def _singular(name: str) -> str:
    """Python's `columns` is `--column` in a terminal, and `column` in a notebook."""
    if name.endswith("columns"):
        return name.removesuffix("s")
    return name


def _for_python(value: str | float | bool) -> str:
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, bool):
        return str(value)
    return _number(value)


def _number(value: float) -> str:
    """In few digits, unless a seed or a blank would then be another number."""
    short = f"{value:g}"
    if float(short) == value:
        return short
    return f"{value:.12g}"


def _for_shell(value: str | float) -> str:
    if not isinstance(value, str):
        return _number(value)
    if _NEEDS_NO_QUOTES.fullmatch(value):
        return value
    if _SHELL_EXPANDS.search(value):
        return "'" + value.replace("'", "'\\''") + "'"
    return f'"{value}"'
