"""What a screen is spared, of many groups. The tables and the JSON have them all."""

from occurrence._common.options import in_terminal
from occurrence._survey.bins import MOST_COMPARED, are_many_numbers

_MOST_PAIRS = 15  # those of six groups


def shown_samples(names: list[str], objects: int) -> list[str]:
    """The whole sample and then its groups, but only the first of a column of numbers."""
    whole, *groups = names
    if are_many_numbers(groups, objects):
        return [whole, *groups[:MOST_COMPARED]]
    return names


def on_hidden_samples(names: list[str], objects: int) -> list[str]:
    """A sentence, if any group is not shown."""
    hidden = len(names) - len(shown_samples(names, objects))
    if not hidden:
        return []
    return [f"{hidden:,} more groups are not shown. {_where_all_are()}"]


def clearest_pairs(sentences: list[str], doubts: list[float]) -> list[str]:
    """The sentence on each pair of groups or, of many, on those with the least doubt."""
    if len(sentences) <= _MOST_PAIRS:
        return sentences
    order = sorted(range(len(sentences)), key=lambda pair: doubts[pair])
    clearest = [sentences[pair] for pair in order[:_MOST_PAIRS]]
    return [
        *clearest,
        f"Those are the clearest of {len(sentences)} pairs, and among so many, some look clear by "
        f"chance. {_where_all_are()}",
    ]


def _where_all_are() -> str:
    return "--json has them all." if in_terminal() else "to_dict() has them all."
