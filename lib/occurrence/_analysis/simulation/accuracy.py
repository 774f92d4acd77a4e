"""The paper's measures of accuracy, from the true rate θ and the mean of an estimate, ⟨θ⟩::

    ε = |θ − ⟨θ⟩| / θ        f = θ / ⟨θ⟩

The mean is over the trials, so both measure bias, and not the error of one survey.
"""

import numpy as np
import pandas as pd


def accuracy_table(means: pd.DataFrame) -> pd.DataFrame:
    """The means over trials in per cent, with the scatter, ε and f added."""
    table = means.set_index(["suite", "n"])
    variance = table.pop("calc_square") - table["theta_calc"] ** 2
    table["calc_scatter"] = variance.clip(lower=0) ** 0.5
    table = 100 * table

    truth = table["theta_true"].replace(0, np.nan)
    for estimate in ("calc", "detect"):
        mean = table[f"theta_{estimate}"]
        factor = truth / mean.replace(0, np.nan)
        table[f"eps_{estimate}"] = 100 * (truth - mean).abs() / truth
        table[f"f_{estimate}"] = factor
        table[f"f_{estimate}_minus"] = factor * table[f"{estimate}_minus"] / mean
        table[f"f_{estimate}_plus"] = factor * table[f"{estimate}_plus"] / mean

    coverage = [column for column in table if "_covers_" in column]
    others = [column for column in table if column not in coverage]
    return table[others + coverage].reset_index()
