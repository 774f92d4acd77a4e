"""Run by the tests' own process, and by each kernel that they start, to save a seventh of the time.

By default Python looks for cycles after every 700 new objects, and pandas and matplotlib make many.
"""

import gc

gc.set_threshold(50_000)
