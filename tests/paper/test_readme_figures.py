"""What the README says of the paper follows the tables that the notebooks wrote."""

import math

import pandas as pd
from occurrence._report.paths import CHECKOUT

README = " ".join((CHECKOUT / "README.md").read_text("utf-8").split())


def test_the_chance_of_finding_the_dip():
    power = pd.read_csv(CHECKOUT / "tables/power.csv", index_col=0)
    chance = power.loc["each group's fitted rate", "Dip (%)"]
    assert f"finds one in only about {chance:.0f}% of them" in README


def test_the_largest_gaps_from_the_published_rates():
    scoreboard = pd.read_csv(CHECKOUT / "tables/scoreboard.csv")
    gaps = scoreboard.query("table == 'rates'")["gap"].abs()
    rates, probabilities = (math.ceil(10 * gap) / 10 for gap in gaps)
    assert f"within {rates} points, and its probabilities to within {probabilities}." in README
