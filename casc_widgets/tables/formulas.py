"""Keeping a spreadsheet from running users' text as a formula."""

import re

# A signed number or a lone sign is not a formula, so ids such as -5 and +4420 stay as they are.
# Leading apostrophes count as part of the pattern, which makes `unguarded` an exact inverse.
FORMULA = re.compile(r"'*(?![+-](\d+\.?\d*([eE][+-]?\d+)?)?\Z)(\s*[=+\-@]|[\t\r])")


def guarded(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take the text for a formula."""
    return f"'{text}" if FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The text that `guarded` was given."""
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
