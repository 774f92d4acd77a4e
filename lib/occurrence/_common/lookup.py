"""A dictionary that says what it does hold."""

from typing import NoReturn, TypeVar

from occurrence._common.errors import listing

Key = TypeVar("Key")
Value = TypeVar("Value")


class Lookup(dict[Key, Value]):
    """A dict whose KeyError lists the keys that it has."""

    def __missing__(self, key: Key) -> NoReturn:
        known = listing([repr(name) for name in self], most=200)
        raise KeyError(f"There is no {key!r}. The keys are: {known or 'none'}.")
