"""The paper's validation: many simulated surveys, and how often their intervals hold the truth.

The names are those of the paper's tables. A survey has a `true` rate, the share of its objects that
`emit`, the share that we `detect`, and the rate that we `calc`ulate. A cell is one suite, size and
true rate, and its trials are run in blocks, so that any number of workers gives the same numbers.
"""

import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from occurrence._common.arrays import LEVELS, Array
from occurrence._common.errors import InputError
from occurrence._common.options import option
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.suites import Suite

# The most in a block. Changing either changes the random numbers.
_BLOCK_TRIALS = 1000
_BLOCK_OBJECTS = 100_000

Cell = tuple[str, int, float]  # a suite's name, a size and a true rate


@dataclass(frozen=True)
class Block:
    """A fixed share of one cell's trials, with its own random stream, wherever it is run."""

    suite: Suite
    n: int
    rate: float
    trials: int
    seed: int
    index: int

    def run(self) -> dict[str, Array]:
        """Each trial's rates, and the ends of its intervals, one column a level."""
        rng = self._random_stream()
        sky = self.suite.observe(rng, self.n, np.full(self.trials, self.rate))
        posterior = self.suite.infer(sky, self.n)
        detection = DetectionRate(posterior.detected, seed=rng)
        levels = list(LEVELS.values())
        calc_low, calc_high = posterior.interval(levels)
        detect_low, detect_high = detection.interval(levels)
        columns = {
            "emit": sky.emits.reshape(-1, self.n).mean(axis=1),
            "calc": posterior.mode,
            "detect": detection.rate,
            "calc_low": calc_low,
            "calc_high": calc_high,
            "detect_low": detect_low,
            "detect_high": detect_high,
        }
        return {name: np.asarray(column) for name, column in columns.items()}

    def totals(self) -> dict[str, float]:
        """Sums over the trials: all that has to travel back from a worker."""
        trials = self.run()
        truths = {"emit": trials["emit"][:, None], "true": np.array(self.rate)}
        columns = {"theta_emit": trials["emit"], "calc_square": trials["calc"] ** 2}
        for estimate in ("calc", "detect"):
            rate = trials[estimate]
            low = trials[f"{estimate}_low"]
            high = trials[f"{estimate}_high"]
            columns[f"theta_{estimate}"] = rate
            columns[f"{estimate}_minus"] = rate - low[:, 0]
            columns[f"{estimate}_plus"] = high[:, 0] - rate
            for target, truth in truths.items():
                holds = (low - 1e-9 <= truth) & (truth <= high + 1e-9)  # an end counts as inside
                for level, holds_at_level in zip(LEVELS, holds.T, strict=True):
                    columns[f"{estimate}_covers_{target}_{level}"] = holds_at_level
        return {name: float(column.sum()) for name, column in columns.items()}

    def _random_stream(self) -> np.random.Generator:
        suite_number = zlib.crc32(self.suite.name.encode())
        key = (suite_number, self.n, round(self.rate * 1e9), self.index)
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))


def blocks_of(suite: Suite, n: int, rate: float, trials: int, seed: int) -> list[Block]:
    """One cell's trials, in blocks."""
    trials_each = max(min(_BLOCK_TRIALS, _BLOCK_OBJECTS // n), 1)
    blocks = []
    for index, done in enumerate(range(0, trials, trials_each)):
        blocks.append(Block(suite, n, rate, min(trials_each, trials - done), seed, index))
    return blocks


def each_trial(blocks: Sequence[Block]) -> dict[str, Array]:
    """What `Block.run` gives, for all of these blocks together."""
    results = [block.run() for block in blocks]
    return {name: np.concatenate([result[name] for result in results]) for name in results[0]}


def run_blocks(
    blocks: Sequence[Block],
    executor: Executor,
    progress: Callable[[int, int], None] | None = None,
) -> dict[Cell, dict[str, float]]:
    """Totals for each cell, added in a fixed order whoever computes them."""
    results = executor.map(Block.totals, blocks)
    cells: dict[Cell, dict[str, float]] = {}
    for done, (block, totals) in enumerate(zip(blocks, results, strict=True), start=1):
        cell = cells.setdefault((block.suite.name, block.n, block.rate), {})
        for name, total in totals.items():
            cell[name] = cell.get(name, 0.0) + total
        if progress:
            progress(done, len(blocks))
    return cells


def check_size(sizes: Sequence[int], surveys_each: int) -> None:
    """Refuse at once a campaign that would fill the memory. The paper's has 10⁷ objects in all."""
    surveys = len(sizes) * surveys_each
    objects = sum(sizes) * surveys_each
    if max(sizes) > 10**7 or surveys > 10**8 or objects > 10**10:
        raise InputError(
            "A campaign takes up to 10⁷ objects a survey, 10⁸ surveys, and 10¹⁰ objects in all. "
            f"Give smaller {option('sizes')} or fewer {option('trials')}, or split it over "
            "several seeds."
        )
