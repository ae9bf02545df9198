"""Formulas: those that gave no value, and keeping a spreadsheet from running users' text as one."""

import re

# A signed number or a lone sign is not a formula, so ids such as -5 and +4420 stay as they are.
# Leading apostrophes count as part of the pattern, which makes `unguarded` an exact inverse.
FORMULA = re.compile(r"'*(?![+-](\d+\.?\d*([eE][+-]?\d+)?)?\Z)(\s*[=+\-@]|[\t\r])")

ERRORS = frozenset(
    {"#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"}
)
UNSAVED = "(a formula with no saved value)"  # stands in such a cell


def why_valueless(text: str) -> str:
    if text == UNSAVED:
        return "the cell is a formula with no saved value. Open the workbook in a spreadsheet, and save it."
    return f"{text!r} is a spreadsheet's error, and not a value. Correct the formula, or type the value."


def guarded(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take the text for a formula."""
    return f"'{text}" if FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The text that `guarded` was given."""
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
