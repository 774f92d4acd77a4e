"""What a survey is, whatever table it came from.

``survey`` has the Survey, and the one protocol through which it can reach its table. Analyses take
its ``observations`` as arrays, and its other columns as ``properties``. Those split it into
``groups`` or ``bins``. ``figure`` draws it.
"""
