"""The paper's data: its observations, errata, priors and fitted population.

``observations`` has the printed tables, and ``read`` makes a Survey of them. That survey's
``background`` brings its ``variants``, so that no analysis needs to import this package for them.
``load`` chooses between the catalogue and a user's own table, for a notebook or a command.
"""
