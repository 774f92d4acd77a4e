"""`occurrence simulate`: how well a campaign would recover its rate."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click
import pandas as pd

from occurrence._analysis.simulation.campaign import simulate as run_campaign
from occurrence._cli import options as shared
from occurrence._cli import tell
from occurrence._cli.executors import executor_for
from occurrence._cli.output import print_json
from occurrence._common.errors import InputError
from occurrence._reader.read import read_survey
from occurrence._report.files import file_hash, files_among, write_files
from occurrence._report.paths import VERSION
from occurrence._report.progress import progress_bar
from occurrence._report.result import recorded_csv
from occurrence._units.units import parse_quantity

_HEADERS = {
    "n": "Objects",
    "theta_true": "True",
    "theta_detect": "Detected",
    "theta_calc": "Calculated",
    "calc_scatter": "Scatter",
    "calc_covers_true_68": "68.3% holds",
    "calc_covers_true_95": "95.5% holds",
}
_JANSKY_AT_END = re.compile(r"[^\d\s.]*jy\s*$", re.IGNORECASE)  # with its prefix, as in mJy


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
    **reading: Any,
) -> None:
    """Simulate surveys, and report how well their rates are recovered."""
    if workers is not None and scheduler is not None:
        raise InputError(
            "--workers counts local processes, and --scheduler uses a cluster's own. Give one."
        )
    campaign: dict[str, Any] = {
        "sizes": _split(sizes),
        "rates": _split(rates),
        "trials": trials,
        "prior": prior,
        "infer_prior": infer_prior,
        "seed": seed,
        "snr": reading["snr"],
        "rms": None if rms is None else _in_microjansky(rms),
    }
    if like is None:
        _refuse_reading_options(reading)
        survey = None
        campaign["distance"] = reading["distance"]
    else:
        survey = read_survey(like, **reading)
        tell(survey.description)

    with executor_for(scheduler, workers) as executor, progress_bar("Simulating") as progress:
        table = run_campaign(**campaign, like=survey, executor=executor, progress=progress)

    inputs = files_among([like, prior, infer_prior, reading["join"]])
    record = campaign | {
        "version": VERSION,
        "like": survey.provenance if survey else None,
        "sha256": {path.name: file_hash(path) for path in inputs},
    }
    csv = recorded_csv(table.round(4), record)
    write_files(dict.fromkeys(tables, csv), inputs)
    if as_json:
        rows = json.loads(table.to_json(orient="records"))  # which turns NaN into null
        print_json({"rows": rows, "provenance": record})
    else:
        _print_summary(table, trials, seed)


def _print_summary(table: pd.DataFrame, trials: int, seed: int) -> None:
    summary = table[list(_HEADERS)].rename(columns=_HEADERS)
    click.echo(summary.round(1).to_string(index=False))
    click.echo(f"\nIn per cent. Rates are means of {trials:,} trials; seed {seed}.")


def _refuse_reading_options(reading: Mapping[str, object]) -> None:
    """With no table, only --snr and --distance mean anything."""
    for option in click.get_current_context().command.params:
        if option.name not in reading or option.name in ("snr", "distance"):
            continue
        value = reading[option.name]
        is_default = value is False or value in (None, (), option.default)
        if not is_default:
            raise InputError(f"{option.opts[0]} describes a table: give --like, or leave it out.")


def _split(text: str) -> list[str]:
    return re.split(r"[,:\s]+", text.strip())


def _in_microjansky(text: str) -> list[str] | list[float]:
    """An rms or a range of them. A unit at the end serves both ends, as in 0.25:0.5 mJy."""
    unit = _JANSKY_AT_END.search(text)
    if unit is None:
        return _split(text)
    ends = []
    for end in re.split("[:,]", text):
        with_unit = end if "jy" in end.lower() else f"{end} {unit[0]}"
        ends.append(parse_quantity(with_unit, "uJy", "--rms"))
    return ends
