"""Text in CSV files that a spreadsheet will not run as a formula."""

import re

_FORMULA = re.compile(r"'*[=+\-@]")


def guarded(text: str) -> str:
    """Puts an apostrophe before text that would be a formula."""
    return f"'{text}" if _FORMULA.match(text.lstrip()) else text


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text
