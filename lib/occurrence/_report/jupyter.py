"""Showing things in Jupyter: a user's words stay words, and each warning is said once, as prose."""

import warnings
from collections.abc import Iterable, Mapping
from html import escape
from typing import TextIO

from occurrence._common.errors import SurveyWarning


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


def as_html(paragraphs: Iterable[str], table: str = "") -> str:
    """Paragraphs with no markup, link or mathematics, after a `table` that is HTML already."""
    text = "".join(f"<p>{escape(paragraph, quote=False)}</p>\n" for paragraph in paragraphs)
    return f'<div class="mathjax_ignore tex2jax_ignore">\n{table}{text}</div>'
