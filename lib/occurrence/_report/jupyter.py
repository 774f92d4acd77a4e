"""Showing things in Jupyter, with each of our warnings as prose, and once."""

import warnings
from collections.abc import Mapping
from typing import TextIO

from occurrence._common.errors import SurveyWarning
from occurrence._report.prose import as_html


def display(forms: Mapping[str, str], metadata: Mapping[str, object] | None = None) -> None:
    """Show one output, given in each of its MIME types."""
    from IPython import display as ipython  # slow to import

    ipython.display(forms, metadata=metadata, raw=True)


def show_warnings_as_prose() -> None:
    """From now on, show each of our warnings once, without the path of the file that raised it."""
    usual = warnings.showwarning
    said: set[str] = set()

    def show_warning(
        message: Warning | str,
        category: type[Warning],
        filename: str,
        lineno: int,
        file: TextIO | None = None,
        line: str | None = None,
    ) -> None:
        if not issubclass(category, SurveyWarning):
            usual(message, category, filename, lineno, file, line)
            return
        text = f"Warning: {message}"
        if text not in said:
            said.add(text)
            html = f"<blockquote>{as_html([text])}</blockquote>"
            display({"text/html": html}, {"message": text})  # `occurrence run` repeats a message

    warnings.showwarning = show_warning
    warnings.simplefilter("always", SurveyWarning)
