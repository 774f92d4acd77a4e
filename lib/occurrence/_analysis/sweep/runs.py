"""Reading the rates that runs have left in their results folders."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from occurrence._analysis.rates.numbers import COLUMNS
from occurrence._common.errors import InputError
from occurrence._report.files import as_written
from occurrence._report.records import Record, parameters_of, records_in
from occurrence._report.scripts import Parameters

RATES = "tables/rates.csv"


@dataclass(frozen=True, eq=False)
class Run:
    """One folder's table of rates, in per cent, and the record of how it was made."""

    folder: Path
    rates: pd.DataFrame
    record: Record

    @property
    def parameters(self) -> Parameters:
        return parameters_of(self.record)

    @property
    def caveats(self) -> list[str] | None:
        """None for a run of a release that did not record them."""
        caveats: list[str] | None = self.record.get("rates", {}).get("caveats")
        return caveats

    @property
    def titles(self) -> list[str]:
        """Each row's prior, as the run printed it, if it recorded that."""
        titles = self.record.get("rates", {}).get("titles", {})
        return [titles.get(prior, prior) for prior in self.rates["prior"]]

    @property
    def to_print(self) -> pd.DataFrame:
        """The rates with more digits, if the run recorded those."""
        return self.rates.assign(**self.record.get("rates", {}).get("percent", {}))

    def hash_of(self, parameter: str) -> str:
        """That of the file which a parameter names, or else nothing."""
        given = str(self.parameters.get(parameter))
        hashes = self.record.get("sha256", {})
        return str(hashes.get(given) or hashes.get(Path(given).name, ""))


def read_run(folder: Path) -> Run:
    """From the folder that a run had as its `out`."""
    if not (folder / RATES).is_file():
        raise InputError(
            f"{folder} has no {RATES}. Give the folders that you named with --out, after "
            "occurrence run application."
        )
    records = [record for record in records_in(folder).values() if RATES in record["files"]]
    if not records:
        raise InputError(
            f"No record in {folder} says how its {RATES} was made, perhaps because a later run "
            "stopped halfway. Run the notebook again."
        )
    return Run(folder, _read_rates(folder / RATES), records[-1])


def differing_parameters(runs: Sequence[Run]) -> pd.DataFrame:
    """A row for each run, and a column for each parameter that is not the same in all."""
    parameters = [run.parameters for run in runs]
    columns = {}
    for name in dict.fromkeys(name for of_run in parameters for name in of_run):
        values = [of_run.get(name) for of_run in parameters]
        hashes = [run.hash_of(name) for run in runs]
        files = set(zip(map(str, values), hashes, strict=True))
        if len(files) > len({file for file, _ in files}):  # one name, with other contents
            values = [
                f"{value} ({digest[:8]})" if digest else value
                for value, digest in zip(values, hashes, strict=True)
            ]
        if any(value != values[0] for value in values):
            columns[name] = pd.Series(values, dtype=object).infer_objects()
    return pd.DataFrame(columns, index=range(len(runs)))


def _read_rates(path: Path) -> pd.DataFrame:
    try:
        rates = pd.read_csv(path, dtype="str", keep_default_na=False)
        rates[COLUMNS] = rates[COLUMNS].apply(pd.to_numeric)
        rates[["group", "prior"]] = rates[["group", "prior"]].apply(as_written)
        if "detected_above" in rates:
            rates["detected_above"] = pd.to_numeric(rates["detected_above"]).astype("Int64")
    except (OSError, ValueError, KeyError) as error:
        raise InputError(
            f"{path} is not a table of rates as a run writes it ({error}). Run the notebook again."
        ) from None
    return rates
