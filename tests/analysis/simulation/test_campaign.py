import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._analysis.simulation.campaign import run_suites
from occurrence._catalogue.population import suites
from occurrence.paper._published import side_by_side
from reference import BetaMixture, completeness
from scipy import stats

SMALL = {"sizes": [10, 30], "rates": [0.2, 0.7], "trials": 2500, "seed": 3}


def test_the_published_simulations_with_another_seed():
    cells = side_by_side("simulations", run_suites(suites().values(), seed=2024))
    squares = (cells["gap"] ** 2).groupby(cells["column"])
    assert (squares.count() >= 239).all()
    gaps = squares.mean() ** 0.5
    limits = {"theta_calc": 1.2, "theta_detect": 0.8, "calc_minus": 1.0, "calc_plus": 1.0}
    limits |= {"calc_covers_true_68": 3.5, "calc_covers_true_95": 1.5}
    assert all(gaps[name] <= limit for name, limit in limits.items()), gaps


def test_batched_trials_match_the_plain_reference():
    suite = suites()["literature_km"]
    sky = suite.observe(np.random.default_rng(0), 10, np.full(8, 0.6))
    ours, prior = suite.infer(sky, 10), suite.prior
    places = zip(sky.threshold, sky.distances.parallax, sky.distances.parallax_err, strict=True)
    p = [completeness(prior.sf, prior.knots, t / 4, parallax=(m, s)) for t, m, s in places]
    plain = [BetaMixture(*one) for one in zip(ours.detected, np.reshape(p, (8, 10)), strict=True)]
    assert ours.mode == pytest.approx([one.mode for one in plain], abs=1e-5)
    expected = np.array([one.interval(0.683) for one in plain])
    assert np.transpose(ours.interval()) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("name", ["literature_km", "low_rms_uniform"])
def test_the_posterior_is_calibrated_and_the_detection_rate_is_not(name):
    rng, suite = np.random.default_rng(1), suites()[name]
    truths = rng.random(4000)
    corrected = suite.infer(suite.observe(rng, 50, truths), 50)
    plain = occurrence.Posterior(corrected.detected, 1.0)
    assert stats.kstest(corrected.cdf(truths).diagonal(), "uniform").pvalue > 0.01
    assert stats.kstest(plain.cdf(truths).diagonal(), "uniform").pvalue < 1e-10


def test_a_prior_that_is_too_bright_biases_the_rate_by_the_ratio_of_completeness():
    design = {"sizes": [400], "rates": [0.3], "rms": 10, "distance": "8 pc", "trials": 500}
    row = occurrence.simulate(prior="low", infer_prior="uniform", **design).iloc[0]
    true_p, assumed_p = (
        occurrence.completeness(10, name, distance=8) for name in ("low", "uniform")
    )
    assert row["theta_detect"] == pytest.approx(30 * true_p, rel=0.03)
    assert row["theta_calc"] == pytest.approx(30 * true_p / assumed_p, rel=0.03)


@pytest.fixture(scope="module")
def serial():
    with ThreadPoolExecutor(1) as one:
        return occurrence.simulate(**SMALL, executor=one)


def test_the_seed_alone_fixes_the_result(serial):
    with ThreadPoolExecutor(3) as three:
        assert occurrence.simulate(**SMALL, executor=three).equals(serial)
    one_cell = occurrence.simulate(**SMALL | {"sizes": [30], "rates": [0.7]})
    assert one_cell.iloc[0].equals(serial.iloc[3])
    assert not occurrence.simulate(**SMALL | {"seed": 4}).equals(serial)


def simulated_by(cli, *more):
    options = "--sizes 10,30 --rates 0.2,0.7 --trials 2500 --seed 3 --json"
    return pd.DataFrame(json.loads(cli("simulate", *options.split(), *more).stdout)["rows"])


def test_the_command_on_local_processes(cli, serial):
    assert simulated_by(cli).to_numpy() == pytest.approx(serial.to_numpy(), abs=1e-8)


def test_on_a_dask_cluster_that_loses_a_worker(cli, serial):
    from distributed import Client, LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster:
        remote = simulated_by(cli, "--scheduler", cluster.scheduler_address)
        assert remote.to_numpy() == pytest.approx(serial.to_numpy(), abs=1e-8)

        longer, unfinished = SMALL | {"trials": 15_000}, []

        def stop_a_worker(done, total):
            if done == 2:
                unfinished.append(sum(map(len, client.processing().values())))
                client.sync(cluster.workers[0].kill)

        with Client(cluster) as client:
            executor = client.get_executor(pure=False)
            survived = occurrence.simulate(**longer, executor=executor, progress=stop_a_worker)
    assert unfinished[0] > 0
    assert survived.equals(occurrence.simulate(**longer))


@pytest.mark.parametrize(
    "bad", [{"rates": [20]}, {"sizes": [0]}, {"sizes": [2.5]}, {"rms": (3, 1)}, {"trials": 0}]
)
def test_refusals(bad):
    with pytest.raises(occurrence.InputError):
        occurrence.simulate(**bad)
