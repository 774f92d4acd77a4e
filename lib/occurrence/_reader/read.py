"""The public way from a table to a survey."""

from __future__ import annotations

from collections.abc import Sequence

from occurrence._common.types import Choice, Quantity, TableLike
from occurrence._reader.options import ReadingOptions
from occurrence._reader.steps import survey_from
from occurrence._survey.survey import Survey


def read_survey(
    source: TableLike,
    *,
    columns: Choice = None,
    where: str | None = None,
    snr: float = 4,
    limit_sigma: float = 3,
    distance: str | Quantity | None = None,
    absorption: bool = False,
    sheet: str | int | None = None,
    join: TableLike | None = None,
    repeats: str = "detection",
    false_alarm: str | float | Quantity | None = None,
    header: int | str | None = None,
    blank: str | float | Sequence[str | float] | None = None,
    per: str | None = None,
    join_sheet: str | int | None = None,
    quantity: str | None = None,
) -> Survey:
    """Read a table of detections and upper limits, with a row for each observation.

    The table needs a flux or a limit in each row, with a unit, and a distance for each
    non-detection. Headers such as ``name``, ``flux_mjy``, ``rms_mjy`` and ``distance_pc`` need no
    options. Print the survey's ``preview()`` to check how it was read, and then give the survey
    to `estimate` for its occurrence rate.

    Parameters
    ----------
    source : str, path, pandas.DataFrame or astropy.table.Table
        The table. A file may be delimited text such as CSV, a workbook, FITS, a VOTable, a
        journal's machine-readable table or LaTeX, among others.
    columns : dict, optional
        The role of each column whose header is not recognised or lacks its unit, as
        ``{role: "NAME"}`` or ``{role: "NAME:UNIT"}``, such as ``{"flux": "S_6cm:mJy"}``. The roles
        are under Notes. ``"#3"`` is the third column, and ``""`` switches a role off. For a flag,
        the text that means yes takes the place of the unit: ``{"limit_flag": "Note:u"}``. A list
        of ``"role=NAME:UNIT"`` serves too.
    where : str, optional
        A pandas query that selects rows first, on the table's own columns and in its own units,
        such as ``"Band == 'C'"``. A query is code, so use only those that you trust.
    snr : float, default 4
        The survey's threshold: a flux is a detection from this many times its noise.
    limit_sigma : float, default 3
        How many times the noise an upper limit is.
    distance : str or astropy.units.Quantity, optional
        One distance for every object, with its unit, such as ``"150 pc"``. It overrides the
        table's own.
    absorption : bool, default False
        Whether signals are written as negative numbers.
    sheet : str or int, optional
        The name or number of the sheet, extension or table to read, in a file that has several.
    join : str, path, pandas.DataFrame or astropy.table.Table, optional
        A second table with more columns, such as distances. Rows are matched by name.
    repeats : {"detection", "deepest"}, default "detection"
        Which row an object keeps, if it has several. "detection" keeps its lowest-rms detection,
        or else its lowest-rms observation, as the paper does. "deepest" keeps its deepest
        observation, whatever that showed.
    false_alarm : float, str or astropy.units.Quantity, optional
        The chance of detecting an object that does not emit, such as ``0.01`` or ``"1%"``, or
        ``"gaussian"`` for the chance that noise reaches `snr`. It adds to the chances in a column
        with that role. By default there are no false alarms.
    header : int or "none", optional
        The line of a text file, or the row of a workbook, that holds the names, counted from 1.
        With ``"none"``, the columns are ``#1``, ``#2``, …. By default the names are looked for.
    blank : str, float or a list of them, optional
        A cell that means "no value", such as ``-999``, in any column but that of the names. It is
        emptied before `where` sees it, so drop such rows with a query like ``"Dist > 0"``.
    per : str, optional
        A column to divide the signal by, as ``"NAME"`` or ``"NAME:UNIT"``, such as a bolometric
        luminosity. Noise and limits scale alike, and units that match cancel. A row whose
        denominator is missing, not positive or a limit is left out, with a warning.
    join_sheet : str or int, optional
        As `sheet`, for the file in `join`.
    quantity : str, optional
        What axes, tables and prose call the luminosity, such as ``"dust mass"``. It changes no
        number.

    Returns
    -------
    Survey
        One observation for each object, in settled units.

    Raises
    ------
    InputError
        If the table or an option cannot be used. The message names the cell, and the cure.

    Warns
    -----
    TableWarning
        If the table may not have been read as its author meant.
    AssumptionWarning
        If the survey seems to break an assumption of the method, such as its threshold.

    See Also
    --------
    estimate : The occurrence rate of a survey.
    read_catalogue : The paper's own survey.

    Notes
    -----
    **Roles.** Headers match without regard to case, spaces or punctuation. Other columns are
    kept, for `where` and for groups. A role marked "none" must be given in `columns`.

    ================= ======================================== ==================================
    role              holds                                    headers such as
    ================= ======================================== ==================================
    ``name``          the object; else each row is one         name, source, object, target, ID
    ``flux``          the signal, or a limit such as ``<30``   flux, flux_density, S_nu, depth
    ``flux_err``      its 1σ error                             flux_err, e_flux
    ``flux_err_high`` its upper error, if that is the lower    E_flux, beside e_flux
    ``flux_low``      the low end of its 1σ interval           none
    ``flux_high``     the high end                             none
    ``rms``           the 1σ noise                             rms, noise
    ``significance``  the flux over its noise                  none
    ``limit``         an upper limit                           limit, upper_limit, UL
    ``limit_flag``    true, 1 or ``<`` if the flux is a limit  limit_flag, is_limit, l_flux
    ``limit_sigma``   the σ of this row's limit                none
    ``detected``      true or false, 1 or 0, yes or no         detected, detection
    ``parallax``      the parallax                             parallax, plx
    ``parallax_err``  its 1σ error                             parallax_err, e_plx
    ``distance``      the distance                             distance, dist
    ``distance_err``  its 1σ error                             distance_err, e_dist
    ``distance_min``  the near end of a range                  distance_min
    ``distance_max``  its far end                              distance_max
    ``redshift``      z, or cz in km/s                         none
    ``completeness``  the chance of detecting it, if it emits  completeness
    ``false_alarm``   the chance of detecting it, if not       none
    ``components``    how many unresolved stars the row holds  none
    ================= ======================================== ==================================

    **Units** are never guessed. Put each in its header, as in ``flux_mjy``, ``Flux [mJy]`` or
    ``Dist (pc)``, or give it in `columns`. A file's or an astropy Table's own units count too. An
    error with no unit shares that of its value. The signal may be in any unit that astropy knows,
    such as ``erg/s/cm2``, ``earthMass`` or ``%``. Logarithms are ``dex(erg/s)``, and magnitudes
    ``ABmag``.

    **Detections and limits.** The first rule that applies to a row decides:

    1. A ``detected`` column says yes or no. A blank says neither.
    2. A limit is a non-detection. Write it as ``"<30"`` in the flux column, or flag the flux in a
       ``limit_flag`` column, or put it in a ``limit`` column and leave the flux blank.
    3. A flux with an rms or an error, in a column or as ``"12.3 ± 0.4"``, is a detection from
       `snr` times that noise.
    4. A bare positive flux is a detection.
    5. An rms alone is a non-detection. A row with nothing is set aside, with a warning.

    The noise is the rms, else the flux's error, else the limit over `limit_sigma`.

    **Distances.** An object is placed by its parallax, else a distance with an error, else a
    range, else a bare distance, else its redshift. None is needed for a detection, or for a signal
    that does not fade, such as a luminosity or a mass. A ``completeness`` column takes the place
    of distance, noise and prior.

    Examples
    --------
    With headers that are recognised, and hold their units:

    >>> import occurrence
    >>> import pandas as pd
    >>> table = pd.DataFrame(
    ...     {
    ...         "name": ["A", "B", "C", "D"],
    ...         "flux_ujy": ["120 ± 10", "<30", "<45", "14 ± 8"],
    ...         "distance_pc": [10.0, 12.5, 8.0, 9.0],
    ...     }
    ... )
    >>> survey = occurrence.read_survey(table)
    >>> survey.objects[["name", "detected", "flux", "rms", "distance"]]
      name  detected   flux   rms  distance
    0    A      True  120.0  10.0      10.0
    1    B     False    NaN  10.0      12.5
    2    C     False    NaN  15.0       8.0
    3    D     False   14.0   8.0       9.0

    With headers of your own, a flag for the limits, and one distance for all:

    >>> table = pd.DataFrame({"S6": [0.12, 0.03, 0.045], "upper": [False, True, True]})
    >>> columns = {"flux": "S6:mJy", "limit_flag": "upper"}
    >>> occurrence.read_survey(table, columns=columns, distance="10 pc")
    <Survey of 3 objects, 1 detected>
    """
    given = {
        "columns": columns,
        "where": where,
        "snr": snr,
        "limit_sigma": limit_sigma,
        "distance": distance,
        "absorption": absorption,
        "sheet": sheet,
        "join": join,
        "repeats": repeats,
        "false_alarm": false_alarm,
        "header": header,
        "blank": blank,
        "per": per,
        "join_sheet": join_sheet,
        "quantity": quantity,
    }
    return survey_from(source, ReadingOptions().updated(given))
