"""Simulated surveys, put through the same completeness and posterior as a real one."""

import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from occurrence._common.arrays import LEVELS, Array
from occurrence._common.errors import InputError
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.completeness import chance_above
from occurrence._method.distances import Distances
from occurrence._method.factors import Mixture
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior

_BLOCK_TRIALS, _BLOCK_OBJECTS = 1000, 100_000  # changing either changes the random numbers


# Each target's rms, distance and chance of a false alarm.
Targets = tuple[Array, Distances, Array | float]


@dataclass(frozen=True)
class Population:
    """Targets whose parallax, parallax error and rms are drawn independently."""

    parallax: Mixture
    parallax_err: Mixture
    rms: Mixture | tuple[float, float]  # or uniform between two values
    distance: float | None = None  # one exact distance in pc, in place of the parallaxes

    def draw(self, rng: np.random.Generator, size: int) -> Targets:
        if isinstance(self.rms, Mixture):
            rms = self.rms.draw(rng, size)
        else:
            rms = rng.uniform(*self.rms, size)
        if self.distance is not None:
            return rms, Distances.of((size,), distance=self.distance), 0.0
        parallax, error = self.parallax.draw(rng, size), self.parallax_err.draw(rng, size)
        return rms, Distances.of((size,), parallax=parallax, parallax_err=error), 0.0


@dataclass(frozen=True)
class Resampled:
    """Targets drawn, with replacement, from those of a real survey."""

    rms: Array
    distances: Distances
    false_alarm: Array | None = None

    def draw(self, rng: np.random.Generator, size: int) -> Targets:
        chosen = rng.integers(len(self.rms), size=size)
        alpha = 0.0 if self.false_alarm is None else self.false_alarm[chosen]
        return self.rms[chosen], self.distances[chosen], alpha


@dataclass(frozen=True)
class Sky:
    """Simulated observations, flat: survey after survey."""

    threshold: Array
    distances: Distances
    emits: Array
    flux: Array
    detected: Array
    false_alarm: Array | float  # its chance


@dataclass(frozen=True)
class Suite:
    """How surveys are made, and the prior with which they are analysed."""

    name: str
    targets: Population | Resampled
    prior: Prior
    infer_prior: Prior
    snr: float = 4.0

    def observe(self, rng: np.random.Generator, n: int, rates: Array) -> Sky:
        """One survey of `n` objects for each true rate."""
        rms, distances, alpha = self.targets.draw(rng, n * len(rates))
        emits = rng.random(len(rms)) < np.repeat(rates, n)
        luminosity = emits * self.prior.ppf(rng.random(len(rms)))
        true_pc = distances.draw(rng)
        flux = luminosity / self.prior.signal.luminosity(1.0, true_pc, distances.redshift)
        threshold = self.snr * rms
        detected = flux >= threshold
        if np.any(alpha):
            detected |= rng.random(len(rms)) < alpha
        return Sky(threshold, distances, emits, flux, detected, alpha)

    def infer(self, sky: Sky, n: int) -> Posterior:
        p = chance_above(sky.threshold, sky.distances, self.infer_prior)
        alpha = np.reshape(sky.false_alarm, (-1, n)) if np.ndim(sky.false_alarm) else 0.0
        return Posterior(sky.detected.reshape(-1, n), p.reshape(-1, n), false_alarm=alpha)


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
        key = (zlib.crc32(self.suite.name.encode()), self.n, round(self.rate * 1e9), self.index)
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))
        sky = self.suite.observe(rng, self.n, np.full(self.trials, self.rate))
        posterior = self.suite.infer(sky, self.n)
        detection = DetectionRate(posterior.detected, seed=rng)
        emit = sky.emits.reshape(-1, self.n).mean(1)
        trials = {"emit": emit, "calc": posterior.mode, "detect": detection.rate}
        for name, estimate in (("calc", posterior), ("detect", detection)):
            trials[f"{name}_low"], trials[f"{name}_high"] = estimate.interval([*LEVELS.values()])
        return trials

    def totals(self) -> dict[str, float]:
        """Sums over the trials: all that has to travel back from a worker."""
        trials = self.run()
        values = {"theta_emit": trials["emit"], "calc_square": trials["calc"] ** 2}
        for name in ("calc", "detect"):
            rate, low, high = trials[name], trials[f"{name}_low"], trials[f"{name}_high"]
            values[f"theta_{name}"] = rate
            values[f"{name}_minus"], values[f"{name}_plus"] = rate - low[:, 0], high[:, 0] - rate
            for target, truth in (("emit", trials["emit"][:, None]), ("true", self.rate)):
                inside = (low - 1e-9 <= truth) & (truth <= high + 1e-9)  # an end counts as inside
                for level, column in zip(LEVELS, inside.T, strict=True):
                    values[f"{name}_covers_{target}_{level}"] = column
        return {name: float(column.sum()) for name, column in values.items()}


def check_size(sizes: Sequence[int], surveys_each: int) -> None:
    """Refuse at once a campaign that would fill the memory. The paper's has 10⁷ objects in all."""
    if (
        max(sizes) > 10**7
        or len(sizes) * surveys_each > 10**8
        or sum(sizes) * surveys_each > 10**10
    ):
        raise InputError(
            "A campaign takes up to 10⁷ objects a survey, 10⁸ surveys, and 10¹⁰ objects in all. "
            "Give smaller --sizes or fewer --trials, or split it over several seeds."
        )


def blocks_of(suite: Suite, n: int, rate: float, trials: int, seed: int) -> list[Block]:
    size = max(min(_BLOCK_TRIALS, _BLOCK_OBJECTS // n), 1)
    starts = enumerate(range(0, trials, size))
    return [Block(suite, n, rate, min(size, trials - start), seed, i) for i, start in starts]


def each_trial(blocks: Sequence[Block]) -> dict[str, Array]:
    results = [block.run() for block in blocks]
    return {name: np.concatenate([result[name] for result in results]) for name in results[0]}


def run_blocks(
    blocks: Sequence[Block],
    executor: Executor,
    progress: Callable[[int, int], None] | None = None,
) -> dict[tuple[str, int, float], dict[str, float]]:
    """Totals for each suite, size and rate, added in a fixed order whoever computes them."""
    results = executor.map(Block.totals, blocks)
    cells: dict[tuple[str, int, float], dict[str, float]] = {}
    for done, (block, totals) in enumerate(zip(blocks, results, strict=True), 1):
        cell = cells.setdefault((block.suite.name, block.n, block.rate), {})
        for name, total in totals.items():
            cell[name] = cell.get(name, 0.0) + total
        if progress:
            progress(done, len(blocks))
    return cells
