"""Keep text from being run as a formula when a spreadsheet opens a CSV file."""

from __future__ import annotations

import re


def inert(text: str) -> str:
    """Put an apostrophe before anything that could start a formula.

    That includes the place after a semicolon or a line break, where Excel splits the text in much of Europe.

    >>> inert("=1+1"), inert("a; @b"), inert("Zoë")
    ("'=1+1", "a; '@b", 'Zoë')
    """
    text = re.sub(r'(^|[;\r\n])([\s"]*)(?=[=+\-@＝＋－＠])', r"\1\2'", text)
    return f"'{text}" if text.startswith(("\t", "\r")) else text
