"""The paper's catalogue as a survey."""

from __future__ import annotations

import hashlib
from collections.abc import Collection
from dataclasses import replace

from occurrence._catalogue.background import CatalogueBackground
from occurrence._catalogue.observations import NAME, observations
from occurrence._survey.options import ReadingOptions
from occurrence._survey.source import Source, open_source
from occurrence._survey.steps import survey_from
from occurrence._survey.survey import Survey


def read_catalogue(*, errata: Collection[str] | None = None, **options: object) -> Survey:
    """Read the paper's survey: radio observations of 178 ultracool dwarfs.

    Its fluxes are in µJy. Among its own columns are ``group`` (M, L or T/Y) and ``spt``, the
    spectral type.

    Parameters
    ----------
    errata : list of str, optional
        The errata to apply, each by its ``id`` in ``occurrence.DATA / "errata.csv"``. By default
        they are the two repairs, ``"mjy_limit"`` and ``"missing_flux"``. An empty list gives the
        table as it was printed.
    **options : dict
        Options of `read_survey`, such as ``snr=5`` or ``where="group == 'L'"``.

    Returns
    -------
    Survey
        One observation for each dwarf.

    Raises
    ------
    InputError
        If an erratum or an option is unknown.

    See Also
    --------
    read_survey : A survey from a table of your own.

    Examples
    --------
    >>> import occurrence
    >>> occurrence.read_catalogue()
    <Survey of 178 objects, 12 detected>
    >>> occurrence.read_catalogue(where="group == 'L'")
    <Survey of 73 objects, 4 detected>
    """
    return survey_from(open_catalogue(errata), ReadingOptions().updated(options))


def open_catalogue(errata: Collection[str] | None = None) -> Source:
    """The catalogue's cells with these errata, under its own name and with its background."""
    table = observations(errata)
    text = table.to_csv(index=False, lineterminator="\n")
    state = "repaired" if errata is None else f"with errata {sorted(errata)}"
    return replace(
        open_source(table),
        name=NAME,
        sha256=hashlib.sha256(text.encode()).hexdigest(),
        label=f"{NAME}, {state}",
        background=CatalogueBackground(),
    )
