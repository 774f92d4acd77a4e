"""`occurrence simulate`."""

import json
import multiprocessing
import os
import re
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from threadpoolctl import threadpool_limits

from occurrence._analysis.simulation.campaign import local_cores
from occurrence._analysis.simulation.campaign import simulate as run_campaign
from occurrence._cli import options as shared
from occurrence._cli import tell
from occurrence._common.errors import InputError
from occurrence._report.files import file_hash, files_among, write_files
from occurrence._report.paths import VERSION
from occurrence._report.result import recorded_csv
from occurrence._survey.columns.units import parse_quantity
from occurrence._survey.read import read_survey


@click.command()
@click.option("--sizes", default="10,20,50,100", show_default=True, help="Objects in a survey.")
@click.option("--rates", default="0.1,0.2,0.5,0.8", show_default=True, help="True rates, 0 to 1.")
@click.option("--prior", default="km", show_default=True, metavar="SPEC", help=shared.PRIOR_HELP)
@click.option("--infer-prior", metavar="SPEC", help="Analyse with this prior, not the true one.")
@click.option(
    "--rms",
    metavar="RMS|LO:HI",
    help="In µJy, or with a unit.  [default: like the paper's catalogue]",
)
@click.option("--trials", type=click.IntRange(1), default=1000, show_default=True)
@shared.seed_option
@click.option("--like", metavar="TABLE", help="Draw each rms and distance from this survey.")
@shared.survey_options
@click.option("--workers", type=click.IntRange(1), help="Local processes.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@shared.json_option
@shared.file_option("table", (".csv",))
def simulate(
    sizes: str,
    rates: str,
    prior: str,
    infer_prior: str | None,
    rms: str | None,
    trials: int,
    seed: int,
    like: str | None,
    workers: int | None,
    scheduler: str | None,
    as_json: bool,
    tables: tuple[Path, ...],
    **options: Any,
) -> None:
    """Simulate surveys, and report how well their rates are recovered."""
    if workers is not None and scheduler is not None:
        raise InputError(
            "--workers counts local processes, and --scheduler uses a cluster's own. Give one."
        )
    campaign: dict[str, Any] = {"sizes": _split(sizes), "rates": _split(rates), "trials": trials}
    campaign |= {"prior": prior, "infer_prior": infer_prior, "seed": seed, "snr": options["snr"]}
    campaign["rms"] = None if rms is None else _in_microjansky(rms)
    survey = None if like is None else read_survey(like, **options)
    if survey is not None:
        tell(survey.description)
    else:
        _refuse_reading_options(options)
        campaign["distance"] = options["distance"]

    with _executor(scheduler, workers) as executor, shared.progress_bar("Simulating") as progress:
        table = run_campaign(**campaign, like=survey, executor=executor, progress=progress)
    inputs = files_among([like, prior, infer_prior, options["join"]])
    record = campaign | {"version": VERSION, "like": survey.provenance if survey else None}
    record["sha256"] = {path.name: file_hash(path) for path in inputs}
    write_files(dict.fromkeys(tables, recorded_csv(table.round(4), record)), inputs)
    if as_json:
        shared.print_json(
            {"rows": json.loads(table.to_json(orient="records")), "provenance": record}
        )
        return
    columns = {"n": "Objects", "theta_true": "True", "theta_detect": "Detected"}
    columns |= {"theta_calc": "Calculated", "calc_scatter": "Scatter"}
    columns |= {"calc_covers_true_68": "68.3% holds", "calc_covers_true_95": "95.5% holds"}
    click.echo(table[list(columns)].rename(columns=columns).round(1).to_string(index=False))
    click.echo(f"\nIn per cent. Rates are means of {trials:,} trials; seed {seed}.")


def _refuse_reading_options(options: dict[str, Any]) -> None:
    """With no table, only --snr and --distance mean anything."""
    for option in click.get_current_context().command.params:
        if option.name not in options or option.name in ("snr", "distance"):
            continue
        value = options[option.name]
        if value not in (None, (), option.default) and value is not False:
            raise InputError(f"{option.opts[0]} describes a table: give --like, or leave it out.")


def _split(text: str) -> list[str]:
    return re.split(r"[,:\s]+", text.strip())


def _in_microjansky(text: str) -> list[Any]:
    unit = re.search(r"[^\d\s.]*jy\s*$", text, re.I)
    if not unit:
        return _split(text)
    ends = (end if "jy" in end.lower() else f"{end} {unit[0]}" for end in re.split("[:,]", text))
    return [parse_quantity(end, "uJy", "--rms") for end in ends]


@contextmanager
def _executor(scheduler: str | None, workers: int | None) -> Iterator[Executor]:
    if scheduler is None:
        context = multiprocessing.get_context("spawn")  # forking a threaded process can hang
        with ProcessPoolExecutor(workers or local_cores(), context, _prepare_worker) as pool:
            try:
                yield pool
            except (KeyboardInterrupt, SystemExit):  # do not wait for the work in hand
                threading.excepthook = lambda _: None  # Python 3.11's pool trips on cancelled work
                for worker in multiprocessing.active_children():
                    worker.terminate()
                raise
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs the dask extra: pip install distributed") from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        if not client.nthreads():
            tell("The cluster has no workers yet. Waiting for one to join.")
        yield client.get_executor(pure=False)


def _prepare_worker() -> None:
    def end_with_parent() -> None:  # even one that was killed, and could not tell us
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os.kill(os.getpid(), signal.SIGTERM)

    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers for Ctrl-C
    threading.Thread(target=end_with_parent, daemon=True).start()
