from occurrence._method.difference import Difference as Difference  # noqa: F401  moved
from occurrence._method.summaries import Distribution as Distribution  # noqa: F401  moved
