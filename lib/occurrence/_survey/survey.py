"""A survey: one observation for each object, in settled units."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, TypeVar, cast

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array, Flags, Floats, Positions
from occurrence._common.errors import AssumptionWarning, InputError, listing, warn
from occurrence._common.options import column_option, option
from occurrence._method.distances import DISTANCE_ROLES, Distances
from occurrence._method.priors import Prior
from occurrence._method.signals import Signal
from occurrence._report.jupyter import as_html
from occurrence._survey.bins import Bins, Edges, group_by_bins, parse_edges, warn_of_many_numbers
from occurrence._survey.groups import group_by, warn_of_mixed_labels, warn_of_similar_labels
from occurrence._survey.observations import Observations
from occurrence._survey.properties import Labels, Property

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from occurrence._report.result import Result

Adopted = TypeVar("Adopted")  # a prior, or the bounds of a fit


@dataclass(frozen=True, eq=False)
class Survey:
    """One observation for each object, from `read_survey` or `read_catalogue`.

    ``len(survey)`` counts the objects, and ``survey[mask]`` is a survey of those that a mask, a
    slice or a list of positions picks. Jupyter shows a survey as its `description`.

    Attributes
    ----------
    objects : pandas.DataFrame
        A row for each object. It has ``name``, ``detected``, ``flux`` and ``rms`` (in
        `flux_unit`), ``parallax`` and ``parallax_err`` (mas), and ``distance``, ``distance_err``,
        ``distance_min`` and ``distance_max`` (pc). What is unknown is NaN, as is the flux of a
        limit. It also has ``redshift``, ``completeness``, ``false_alarm`` and ``components`` if
        those were given.
    snr : float
        The threshold of a detection, in units of the noise.
    description : str
        The account of what was read, for a person to check: each role's column and unit, the
        rows in, the objects out, and what was set aside.
    provenance : dict
        The input's name and SHA-256 hash, and the options that it was read with.

    Examples
    --------
    >>> import occurrence
    >>> survey = occurrence.read_catalogue()
    >>> survey[survey.column("group") == "T/Y"]
    <Survey of 23 objects, 4 detected>
    """

    objects: pd.DataFrame
    snr: float
    description: str
    provenance: dict[str, Any]
    _signal: Signal | None  # None where the table has its own completeness
    _origin: Origin = field(repr=False)
    _background: Background = field(repr=False)
    _quantity: str  # what results call the luminosity; the user's own text
    _is_ratio: bool  # the signal was divided by another column
    _has_plain_fractions: bool  # no column is in per cent, so a bare number is a fraction
    _fading_is_open: bool  # the signal's unit does not say whether it fades with distance
    _caveats: tuple[str, ...] = ()  # what the warnings of its reading found, in words for print
    _is_part: bool = False  # some of the objects that were read

    def __repr__(self) -> str:
        return f"<Survey of {len(self):,} objects, {self.detected.sum():,} detected>"

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, str]]:
        """What was read. `occurrence run` repeats a `message` in the terminal."""
        return {"text/html": as_html(self.description.splitlines())}, {"message": self.description}

    def __len__(self) -> int:
        return len(self.objects)

    def __getitem__(self, keep: Array | pd.Series | Sequence[int] | slice | int) -> Survey:
        """The objects that a mask, a slice or a list of positions picks."""
        positions = np.atleast_1d(np.arange(len(self))[keep])
        is_repeated = np.bincount(positions) > 1
        if is_repeated.any():
            names = listing(self.objects["name"].iloc[np.flatnonzero(is_repeated)])
            warn(
                f"Picked more than once, and so counted as several objects: {names}. A rate's "
                "interval will be too narrow.",
                AssumptionWarning,
            )
        objects = self.objects.iloc[positions].reset_index(drop=True)
        return replace(self, objects=objects, _origin=self._origin.take(positions), _is_part=True)

    @property
    def detected(self) -> Flags:
        """Whether each object was detected, as an array of booleans."""
        return np.asarray(self.objects["detected"])

    @property
    def flux_unit(self) -> str | None:
        """The unit of the fluxes and the rms, or None if the table has its own completeness."""
        if self._signal is None:
            return None
        return self._signal.flux_unit

    def column(self, name: str) -> pd.Series:
        """Give one of the table's own columns, as text.

        Parameters
        ----------
        name : str
            Its header, without regard to case, spaces or punctuation. ``"#3"`` is the third.

        Returns
        -------
        pandas.Series
            An entry for each row of `objects`. A blank is an empty string.
        """
        return self._origin.column(str(name), "Column").of_objects

    def luminosities(self) -> Floats:
        """Give each object's luminosity, at its nominal distance d.

        For a signal that fades, and with a factor of 1 + z where there are redshifts::

            L = 4π d² × flux

        Returns
        -------
        numpy.ndarray
            In the unit of a prior for this signal, such as erg/s/Hz for a flux density. NaN for
            a limit, or where the distance is unknown. A measured flux under the threshold has
            its luminosity too, so pick the detections with `detected`.

        Raises
        ------
        InputError
            If the survey has its own completeness in place of fluxes.
        """
        signal = self._signal_for("A luminosity")
        flux = self.objects["flux"].to_numpy()
        distances = self._distances
        return np.asarray(signal.luminosity(flux, distances.nominal, distances.redshift))

    def reread(self, **changes: object) -> Survey:
        """Read the same objects with other options.

        It starts from the cells as they were first read, whatever has become of their file or
        DataFrame since.

        Parameters
        ----------
        **changes : dict
            Arguments of `read_survey`, such as ``snr=5``. The others stay as they were.

        Returns
        -------
        Survey
            A new survey. A part of a survey gives the objects of the same names.

        Examples
        --------
        >>> import occurrence
        >>> occurrence.read_catalogue().reread(where="group == 'M'")
        <Survey of 82 objects, 4 detected>
        """
        return self._same_objects_in(self._origin.reread(changes))

    def preview(self) -> Result:
        """Show how the table was understood, as ``occurrence show`` does.

        Returns
        -------
        Preview
            The counts, each role's column and unit, and a few detections and non-detections as
            they were read and as they were written. Its ``to_dict()`` has the same as plain Python.

        Examples
        --------
        >>> import occurrence
        >>> occurrence.read_catalogue().preview().to_dict()["columns"]["flux"]
        {'header': 'flux_ujy', 'unit': 'uJy'}
        """
        return self._origin.preview(self)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each luminosity against its distance, with an arrow for each non-detection.

        An arrow starts at the threshold, `snr` times the noise. Of many limits, a random hundred
        have arrows and the rest are dots. With no distances, or one for all, objects stand in
        order of rank. A table with its own completeness shows that.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axes, to restyle, or to save with ``.figure.savefig("survey.pdf")``.
        """
        return cast("Axes", self.preview().plot(ax))

    def groups(self, by: str, bins: Bins | None = None) -> dict[str, Positions]:
        """Sort the objects into groups, by the labels or the numbers in one of the table's columns.

        Parameters
        ----------
        by : str
            The column's header.
        bins : list of float, str or Quantity, optional
            Edges for a column of numbers, such as ``[0, 1, 3]`` or ``"0,1,inf"``, or for one of
            spectral types, such as ``"M7,L4,T9"``. A bin holds its low edge, and the last its high
            edge too. By default each label is a group.

        Returns
        -------
        dict of str to numpy.ndarray
            The positions of each group's objects. Bins are in order, with names such as "0 to 1".
            Labels are in order of first appearance, and a blank one is called "(blank)". The label
            "all" becomes "all (group)", as results keep that name for the whole sample.

        Examples
        --------
        >>> import occurrence
        >>> groups = occurrence.read_catalogue().groups("spt", bins="M7,L4,Y5")
        >>> list(groups)
        ['M7 to L4', 'L4 to Y5']
        """
        column = self._origin.column(str(by), option("by"))
        if bins is None:
            groups = group_by(column)
            warn_of_similar_labels(list(groups))
            warn_of_many_numbers(groups, column)
        else:
            edges = parse_edges(bins, column)
            binned = self._origin.numbers(str(by), option("by"))
            groups = group_by_bins(binned, edges, self.objects, column)
        warn_of_mixed_labels(column)
        return groups

    def _edges(self, by: str | None, bins: Bins | None) -> Edges | None:
        """Any `bins`, as numbers or types like those in the column `by`."""
        if bins is None:
            return None
        if by is None:
            raise InputError(f"{option('bins')} divides a column. Name it with {option('by')}.")
        return parse_edges(bins, self._origin.column(str(by), option("by")))

    @property
    def _distances(self) -> Distances:
        roles = [role for role in (*DISTANCE_ROLES, "redshift") if role in self.objects]
        known = {role: self.objects[role] for role in roles}
        return Distances.of((len(self),), **known)

    @property
    def _rms(self) -> Array:
        return np.asarray(self.objects["rms"])

    @property
    def _false_alarm(self) -> Array:
        return np.broadcast_to(self.objects.get("false_alarm", 0.0), len(self))

    @property
    def _lower_fluxes(self) -> Survey | None:
        """The same objects with other fluxes that were published for them, if there are any."""
        return self._background.lower_fluxes(self)

    def _observations(self, purpose: str) -> Observations:
        """The objects as arrays, for a `purpose` that cannot do without fluxes."""
        return Observations(
            detected=self.detected,
            flux=np.asarray(self.objects["flux"]),
            rms=self._rms,
            distances=self._distances,
            signal=self._signal_for(purpose),
            snr=self.snr,
            false_alarm=self._false_alarm,
        )

    def _signal_for(self, purpose: str) -> Signal:
        """The kind of signal, for a `purpose` that cannot do without one."""
        if self._signal is None:
            raise InputError(
                f"{purpose} needs fluxes and noise, and this survey has its own completeness "
                f"instead. Read it with {column_option('completeness', '')} to use its fluxes."
            )
        return self._signal

    def _suited_to(self, prior_unit: str) -> Survey:
        """The survey with its signal fading or not, whichever a prior in this unit implies."""
        suited = self._origin.suited_to(prior_unit)
        return self if suited is None else self._same_objects_in(suited)

    def _same_objects_in(self, whole: Survey) -> Survey:
        if not self._is_part:
            return whole
        is_ours = whole.objects["name"].isin(self.objects["name"])
        return whole[is_ours.to_numpy()]


class Origin(Protocol):
    """All that a survey may ask of the table that it came from. The reader provides it.

    A refusal opens with `asked_by`, the option that named the column.
    """

    def column(self, name: str, asked_by: str) -> Labels:
        """One of the table's own columns, as text."""

    def numbers(self, name: str, asked_by: str) -> Property:
        """The same, as a number for each object."""

    def take(self, positions: Array) -> Origin:
        """The origin of some of the objects."""

    def reread(self, changes: Mapping[str, object]) -> Survey:
        """The whole table, read with other options."""

    def suited_to(self, prior_unit: str) -> Survey | None:
        """The whole table, read as a prior in this unit implies. None if it was read so already."""

    def preview(self, survey: Survey) -> Result:
        """How the table was understood."""


class Background:
    """What is known of a survey beyond its table. A user's own table has these defaults.

    The paper's catalogue overrides them, so that no analysis needs to know of it.
    """

    suits_default_prior: ClassVar[bool] = False  # so that using it needs no warning
    known_poor_parallaxes: ClassVar[tuple[str, ...]] = ()  # objects that need no warning of theirs
    macro_names: ClassVar[Mapping[str, str]] = {}  # of groups and priors, in LaTeX macros
    one_hour_rms: ClassVar[str | None] = None  # the noise of a usual follow-up
    telescopes: ClassVar[Mapping[str, str]] = {}  # to compare, each with its rms after an hour
    with_lower_fluxes: ClassVar[str] = "With its lower fluxes"  # opens a sentence

    def finished(self, survey: Survey) -> Survey:
        """A survey that was just read, with whatever its table could not say."""
        return survey

    def own_prior(self, prior: Prior) -> Prior:
        """The survey's own version of a prior, if it has one."""
        return prior

    def lower_fluxes(self, survey: Survey) -> Survey | None:
        """The same objects with other fluxes that were published for them, if there are any."""
        return None

    def variations(
        self, survey: Survey, adopted: Adopted
    ) -> dict[tuple[str, str], tuple[Survey, Adopted | Prior]]:
        """More rows for a table of sensitivity: by kind and label, a survey and its prior."""
        return {}
