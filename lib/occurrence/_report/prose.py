"""Text for Jupyter in which a user's words stay words: no markup, link or mathematics."""

from collections.abc import Iterable
from html import escape


def as_html(paragraphs: Iterable[str], table: str = "") -> str:
    """Paragraphs of plain text, after a `table` that is HTML already."""
    text = "".join(f"<p>{escape(paragraph, quote=False)}</p>\n" for paragraph in paragraphs)
    return f'<div class="mathjax_ignore tex2jax_ignore">\n{table}{text}</div>'
