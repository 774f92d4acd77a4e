"""From a table as someone saved it to a Survey. Nobody needs this to follow the method.

``read.read_survey`` is the way in. It checks its ``options``, and ``steps.survey_from`` then takes
the table through three folders. Each imports only from those before it, and from ``table`` and
``cells``::

    formats/   bytes → cells. Any file, DataFrame or astropy Table becomes a `table.Table`, with no
               meaning attached yet. A `source.Source` keeps it, so that no file is read twice.
    columns/   cells → roles, units and numbers. A second table is joined, each column gets its
               role, and rows are selected. `read_role` then gives any role's numbers, in any unit.
    objects/   numbers → objects. Five rules decide who is detected (`measurements`), each object
               keeps one row (`repeats`), and gets a distance (`placing`).

The result is a Survey, which keeps its ``origin`` for other columns, rereading and a ``preview``.
Two other kinds of table use the same steps: the ``candidates`` of a plan, and the ``luminosities``
that a prior is fitted to.

A new option of the reader needs a field and a check in ``options``, an argument of
``read_survey``, and its use in ``steps``.
"""
