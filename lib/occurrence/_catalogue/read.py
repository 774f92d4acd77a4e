"""The catalogue as a survey."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from occurrence._catalogue.additions import read_added_luminosities, read_added_observations
from occurrence._catalogue.background import source_of
from occurrence._catalogue.catalogue import PUBLISHED
from occurrence._common.types import TableLike
from occurrence._reader.options import ReadingOptions
from occurrence._reader.source import Source
from occurrence._reader.steps import survey_from
from occurrence._survey.survey import Survey


def read_catalogue(
    *,
    errata: Collection[str] | None = None,
    add_observations: TableLike | None = None,
    add_luminosities: TableLike | None = None,
    **options: object,
) -> Survey:
    """Read the paper's survey: radio observations of 178 ultracool dwarfs, and any of yours.

    Its fluxes are in µJy. Among its own columns are ``group`` (M, L or T/Y) and ``spt``, the
    spectral type.

    Parameters
    ----------
    errata : list of str, optional
        The errata to apply, each by its ``id`` in ``occurrence.DATA / "errata.csv"``. By default
        they are the two repairs, ``"mjy_limit"`` and ``"missing_flux"``. An empty list gives the
        table as it was printed. They apply to the paper's rows only.
    add_observations : path, DataFrame or astropy Table, optional
        More observations, in any of the columns of ``occurrence.DATA / "observations.csv"``. Each
        has a ``name``, and ``flux_ujy`` with ``flux_err_ujy``, or a 3σ ``upper_limit_ujy``. A new
        object also needs ``spt``, and ``parallax_mas`` or ``distance_pc``. The inclusion policy
        keeps one row of each object, and the survey's ``description`` says which.
    add_luminosities : path, DataFrame or astropy Table, optional
        More quiescent emitters, in any of the columns of ``quiescent_luminosities.csv``. A known
        object needs only its ``name`` and ``flux_ujy``. For this survey, the prior ``"km"`` is then
        refitted, within the paper's bounds.
    **options : dict
        Options of `read_survey`, such as ``snr=5`` or ``where="group == 'L'"``.

    Returns
    -------
    Survey
        One observation for each dwarf.

    Raises
    ------
    InputError
        If an erratum or an option is unknown, or an added row cannot be used.

    Warns
    -----
    PriorWarning
        If an added luminosity is outside the bounds of ``"km"``.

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
    >>> occurrence.read_catalogue(add_observations=occurrence.DATA / "made_up_observations.csv")
    <Survey of 186 objects, 15 detected>
    """
    source = open_catalogue(errata, add_observations, add_luminosities)
    return survey_from(source, ReadingOptions().updated(options))


def open_catalogue(
    errata: Collection[str] | None = None,
    add_observations: TableLike | None = None,
    add_luminosities: TableLike | None = None,
) -> Source:
    """The catalogue with these errata and additions, ready for the reader."""
    catalogue = PUBLISHED
    if errata is not None:
        catalogue = replace(catalogue, errata=tuple(errata))
    if add_observations is not None:
        added = read_added_observations(add_observations)
        catalogue = replace(catalogue, added_observations=added)
    if add_luminosities is not None:
        added = read_added_luminosities(add_luminosities, catalogue.observations)
        catalogue = replace(catalogue, added_luminosities=added)
    return source_of(catalogue)
