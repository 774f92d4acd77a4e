r"""LaTeX macros for the headline numbers, so that a manuscript's text can follow a rerun.

A macro's name is its quantity, then its group, then its prior, as in \occRateGroupAPriorB. The
whole sample and the first prior add nothing, so the main result is \occRate.
"""

from collections.abc import Sequence
from string import ascii_uppercase

from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.rates.numbers import RateNumbers
from occurrence._common.arrays import decimals
from occurrence._report.escaping import escape
from occurrence._report.latex import probability_macro, rate_macro


def rate_macros(analyses: Sequence[RateNumbers]) -> dict[str, str]:
    """Each macro's LaTeX, by its name."""
    first, *others = analyses
    own_names = first.survey._background.macro_names
    macros = _macros_of(first, prior="")
    for number, rates in enumerate(others, start=1):
        macros |= _macros_of(rates, prior=own_names.get(rates._spec, f"Prior{_letters(number)}"))
    return macros


def _macros_of(rates: RateNumbers, prior: str) -> dict[str, str]:
    """The macros of one analysis, whose names end in `prior`."""
    groups = _group_names(rates)
    macros = {f"occPrior{prior}": escape(rates._title)}
    if isinstance(rates.prior, FitBounds):
        macros[f"occBound{prior}"] = rf"\mbox{{{escape(rates.prior._faint_bound)}}}"
    for row in rates.table().itertuples():
        group = groups[row.Index]
        macros[f"occRate{group}{prior}"] = rate_macro(row.mode, row.low, row.high)
        if row.mode == 0:
            limit = row.upper_limit95
            macros[f"occUpperLimit{group}{prior}"] = f"{100 * limit:.{decimals(limit)}f}"
        if rates._is_fitted:
            macros[f"occDetectionsAbove{group}{prior}"] = str(row.detected_above)
        if prior:  # the rest are the same under every prior
            continue
        if group:
            macros[f"occName{group}"] = escape(row.Index)
        macros[f"occObjects{group}"] = str(row.n)
        macros[f"occDetections{group}"] = str(row.detected)
        macros[f"occDetectionRate{group}"] = rate_macro(
            row.detection_rate, row.detection_low, row.detection_high
        )

    # Both ways round, so that a rerun has the same macros whichever group leads.
    for (a, b), difference in rates.differences.items():
        chance = float(difference.probability_positive)
        macros[f"occChance{groups[a]}Above{groups[b]}{prior}"] = probability_macro(chance)
        macros[f"occChance{groups[b]}Above{groups[a]}{prior}"] = probability_macro(1 - chance)
    return macros


def _group_names(rates: RateNumbers) -> dict[str, str]:
    """Each sample's part of a name: GroupA, GroupB… in order, unless the survey has its own."""
    own_names = rates.survey._background.macro_names
    names = {"all": ""}
    for number, group in enumerate(rates.groups):
        names[group] = own_names.get(group, f"Group{_letters(number)}")
    return names


def _letters(number: int) -> str:
    """A macro's name holds only letters: 0 is A, and 26 is BA."""
    higher, last = divmod(number, len(ascii_uppercase))
    if higher == 0:
        return ascii_uppercase[last]
    return _letters(higher) + ascii_uppercase[last]
