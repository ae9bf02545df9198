"""Numbers as people type them: 0,8 and 80% and 4/5, or 12:30 for a time."""

import math
import re
import unicodedata

_DECIMAL = r"(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d{1,3})?"
_GROUPED = r"[1-9]\d{0,2}(?P<mark>[,. '’])\d{3}(?:(?P=mark)\d{3})*(?:(?!(?P=mark))[.,]\d+)?"
_CLOCK = r"(\d{1,2})(?: ?[:h] ?([0-5]\d)(?::00)?)? ?(?:([ap])\.?m\.?)?"
_UNITS = r" ?(?:km|h|hrs?|hours?|o'clock|workers?|tasks?|teams?|rounds?|rows?|evaluations?)$"
_SIGNS = str.maketrans({"−": "-", "–": "-", "⁄": "/", "÷": "/", "٫": ".", "٪": "%"})


def readings(typed: str, *, clock: bool = False) -> list[float]:
    """Every number that the text can mean, the likeliest first. 1,500 can mean two, and a word none.

    With `clock`, 12.30 can also be half past twelve.
    """
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", typed)  # or 1½ would become 11/2
    text = " ".join(unicodedata.normalize("NFKC", spaced).translate(_SIGNS).lower().split())
    text = re.sub(_UNITS, "", re.sub(r"^(?:[a-z]? ?[=≈~]|hour|at) ?", "", text).removesuffix("."))
    sign = -1 if text.startswith("-") else 1
    text = re.sub(r"^[+-] ?", "", text)
    if percent := re.fullmatch(r"(.+?) ?(?:%|per ?cent)", text):
        found = [value / 100 for value in _plain(percent[1])]
    else:
        found = _plain(text) or _fraction(text) or _time(text)
        if clock and re.fullmatch(r"\d{1,2}[.,][0-5]\d(?: ?[ap]\.?m)?", text):
            found += _time(re.sub(r"[.,]", ":", text, count=1))
    return [sign * value for value in found if math.isfinite(value)]


def _plain(text: str) -> list[float]:
    found = []
    if grouped := re.fullmatch(_GROUPED, text):
        found.append(float(text.replace(grouped["mark"], "").replace(",", ".")))
    if re.fullmatch(_DECIMAL, text):
        found.append(float(text.replace(",", ".")))
    return found


def _fraction(text: str) -> list[float]:
    parts = re.fullmatch(rf"(?:(\d+) )?({_DECIMAL}) ?/ ?({_DECIMAL})", text)
    if not parts:
        return []
    whole, top, bottom = (float(part.replace(",", ".")) for part in parts.groups("0"))
    return [whole + top / bottom] if bottom else []


def _time(text: str) -> list[float]:
    parts = re.fullmatch(_CLOCK, "12" if text == "noon" else text)
    if not parts or (parts[3] and int(parts[1]) > 12):
        return []
    hours = int(parts[1]) % 12 + 12 * (parts[3] == "p") if parts[3] else int(parts[1])
    return [hours + int(parts[2] or 0) / 60]
