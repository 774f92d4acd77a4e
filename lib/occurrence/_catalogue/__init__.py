"""The paper's data, as a value that a user can add to.

``catalogue`` has that value: the ``printed`` tables with their errata, any ``additions``, and the
km prior that follows from them. ``population`` fits mixtures to it, and ``read`` makes a Survey of
it. That survey carries it as its ``background``, so no analysis needs this package for it.
``load`` chooses between the catalogue and a user's own table, for a notebook or a command.
"""
