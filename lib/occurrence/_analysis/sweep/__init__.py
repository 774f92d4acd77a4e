"""Several runs of a notebook as one table: ``runs`` reads their folders, for ``result``."""
