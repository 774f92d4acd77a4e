"""From a table as someone saved it to a Survey. Units are settled here, once.

``read.read_survey`` is the way in. It checks its ``options``, and ``steps.survey_from`` then takes
the table through three folders:

1. ``formats/``: bytes → cells. Any file, DataFrame or astropy Table becomes a ``table.Table``, with
   no meaning attached yet. A ``source.Source`` keeps it, so that no file is read twice.
2. ``columns/``: cells → roles, units and numbers. A second table is joined, each column gets its
   role, and rows are selected. ``Rows`` then gives the numbers of any role, in any unit.
3. ``objects/``: numbers → objects. Five rules decide who is detected (``measurements``), each
   object keeps one row (``repeats``), and gets a distance (``placing``).

The result is a ``survey.Survey``, with a ``background`` for what is known of it beyond its table.
It can be split into ``groups`` or ``bins``, and seen in a ``preview`` and a ``figure``.
Two other kinds of table use the same steps: the ``candidates`` of a plan, and the ``luminosities``
that a prior is fitted to.

A new option of the reader needs a field and a check in ``options``, an argument of
``read_survey``, and its use in ``steps``.
"""
