"""The values of a sweep, as people type them."""

import re

from ...base.errors import InputError
from ...studies.sweeps.parameters import PARAMETERS, Value, values_of

_NUMBER = r"((?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?)(\s*%)?"
_MARK = r"\s*(?:\.{2,3}|…|[-‐‑‒–—−~:]|--|to)\s*"
_RANGES = (
    re.compile(rf"[\[(]\s*{_NUMBER}(?:\s*[,;]\s*|{_MARK}){_NUMBER}\s*[\])]"),
    re.compile(rf"between\s+{_NUMBER}\s+and\s+{_NUMBER}"),
    re.compile(rf"(?:from\s+)?{_NUMBER}{_MARK}{_NUMBER}"),
)
_DECIMAL_COMMA = re.compile(r"(?<![\d.])0,(?=\d)")
_SHARES = ("speed", "radius", "epsilon")  # these may be typed as percentages


def typed_values(name: str, text: str) -> list[Value]:
    """Values stand between commas, semicolons or spaces. A range is 0.1-0.2, 0.1 to 0.2 or the like."""
    parameter = PARAMETERS[name]

    def number(digits: str, percent: str | None) -> str:
        if percent and name not in _SHARES:
            raise InputError(f"“{parameter.label}” takes no percentages. Type plain numbers.")
        return f"{float(digits) / 100:.12g}" if percent else digits

    def plain_range(match: re.Match[str]) -> str:
        if not parameter.takes_range:
            raise InputError(
                f"“{parameter.label}” takes single values, not a range such as {match[0]}. "
                "List the values, with commas between them."
            )
        ends = (number(match[1], match[2] or match[4]), number(match[3], match[4] or match[2]))
        low, high = sorted(map(float, ends))
        return f"{low}..{high}"

    text = text.lower()
    if name in ("speed", "radius") and "." not in text.replace("..", ""):  # neither is ever 0
        text = _DECIMAL_COMMA.sub("0.", text)
    for pattern in _RANGES:
        text = pattern.sub(plain_range, text)
    text = re.sub(_NUMBER, lambda match: number(match[1], match[2]), text)
    return values_of(name, [part for part in re.split(r"[,;\s]+", text) if part])
