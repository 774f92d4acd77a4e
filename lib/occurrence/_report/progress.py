"""A progress bar, on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(description: str, *, shown: bool = True) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with the steps that are done, and their total."""
    if not shown:
        yield lambda done, total: None
        return

    from rich.console import Console
    from rich.progress import Progress, TimeElapsedColumn

    *columns, _time_remaining = Progress.get_default_columns()
    console = Console(stderr=True, force_jupyter=False)  # Jupyter's form needs ipywidgets
    with Progress(*columns, TimeElapsedColumn(), console=console, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=1)
        yield lambda done, total: bar.update(task, completed=done / total)
        bar.update(task, completed=1)
