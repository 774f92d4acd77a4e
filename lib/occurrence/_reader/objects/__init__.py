"""From numbers to objects: verdicts, repeats and distances.

Start at ``measurements``, which holds the five rules that decide who is detected. It takes what
each row says from ``statements``, ``flux_errors`` and ``verdicts``, and leans on ``limits`` and
``noise``. Then ``ratios`` divides by any denominator, ``repeats`` keeps one row for each object,
``placing`` gives it a distance, and ``account`` says what was done.

The rest change no number. They refuse or warn where a table may not mean what it seems to:
``doubtful_fluxes``, ``doubtful_headers``, ``doubtful_objects``, ``thresholds`` and
``unused_columns``, with its ``kin``.
"""
