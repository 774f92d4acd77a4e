"""What is said of the rates under their table, and what a screen is spared of many groups."""

from collections.abc import Sequence

from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.notes import on_components
from occurrence._analysis.rates.differences import on_what_is_fixed
from occurrence._analysis.rates.numbers import RateNumbers
from occurrence._analysis.relation.slopes import SURE
from occurrence._common import notation
from occurrence._common.options import in_terminal, option
from occurrence._survey.bins import MOST_COMPARED, are_many_numbers

_BLIND = 0.001  # a completeness so low that a non-detection says nothing
_MOST_PAIRS = 15  # those of six groups


def not_compared() -> str:
    """Why there are no comparisons."""
    return f"Over {MOST_COMPARED} groups are not compared. Pick some with {option('where')}."


def rate_words(rates: RateNumbers) -> list[str]:
    """For one analysis: its groups compared, its prior, and what the fluxes say."""
    doubts = [1 - difference.probability_positive for difference in rates.differences.values()]
    words = clearest_pairs(chance_words(rates), doubts)
    words += on_called([rates])
    words += on_hidden_samples(list(rates), len(rates.survey))
    if len(rates.groups) > MOST_COMPARED:
        words.append(not_compared())
    size = rates["all"].effective_size
    words.append(f"{rates._on_prior}. Effective sample size: {size:,.1f}.")
    return words + on_components(rates.survey) + flux_words(rates)


def on_called(analyses: Sequence[RateNumbers]) -> list[str]:
    """A caution, if any two groups differ at 95%."""
    for rates in analyses:
        if any(each.probability_positive > SURE for each in rates.differences.values()):
            return [on_what_is_fixed(rates.survey, str(rates.by))]
    return []


def chance_words(rates: RateNumbers) -> list[str]:
    """P(a > b) for each pair of groups."""
    return [
        notation.probability_of(f"{a} > {b}", float(difference.probability_positive))
        for (a, b), difference in rates.differences.items()
    ]


def flux_words(rates: RateNumbers) -> list[str]:
    """What the detections' fluxes did, if anything: teach a fit, or test a fixed prior."""
    if isinstance(rates.prior, FitBounds):
        words = f"A fitted rate is the share of objects above {rates.prior._faint_bound}."
    elif rates._check is not None:
        words = str(rates._check)
    else:
        return []
    if rates._lower is not None:
        words += f" {rates.survey._background.with_lower_fluxes}, {_outcome(rates._lower)}."
    return [words]


def _outcome(rates: RateNumbers) -> str:
    """The test's verdict where there is one, and otherwise the rates."""
    if rates._check is not None:
        return rates._check.verdict
    name = "that share" if rates._is_fitted else "the rate"
    parts = [f"{name} is {rates['all'].quote()}"]
    parts += [f"{name} {posterior.quote()}" for name, posterior in rates.groups.items()]
    return "; ".join(parts)


def prior_words(rates: RateNumbers) -> str:
    """A paragraph on one analysis among several."""
    whole = rates["all"]
    blind = (whole.completeness < _BLIND).sum()
    name = "the occurrence rate"
    if isinstance(rates.prior, FitBounds):
        name = f"the share above {rates.prior._faint_bound}"
    summary = (
        f"With the prior {rates._title}, {name} is {whole.quote()}. The completeness "
        f"adds up to {whole.effective_size:,.1f}, and is under {_BLIND} for {blind:,} objects."
    )
    return " ".join([summary, *on_components(rates.survey), *flux_words(rates)])


def clearest_difference(analyses: Sequence[RateNumbers]) -> str:
    """The pair of groups, and the prior, for which one rate is most surely the higher."""
    pairs = [
        (float(difference.probability_positive), a, b, rates._title)
        for rates in analyses
        for (a, b), difference in rates.differences.items()
    ]
    chance, a, b, prior = max(pairs, key=lambda pair: round(pair[0], 4))
    words = (
        f"The clearest difference is that of {a} over {b}, with probability "
        f"{notation.probability(chance)} ({prior})."
    )
    if chance < SURE:
        words += " That is a hint at most."
    return words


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
