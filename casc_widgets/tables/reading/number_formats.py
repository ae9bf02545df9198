"""What a number in a sheet shows, given its format. Digits that the format rounds away are kept."""

import math
import operator
import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from ..table import FormattedNumber

_LONGEST_FORMAT = 255  # as in Excel
_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].|general|(?<=[0#?.])e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+\.?\d*)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = ("0", "#", "?", "general")
_DAYS_WITHOUT_A_DATE = 60  # A time of day with a smaller value ran past midnight, and is no day of 1900.


class NumberStyle(NamedTuple):
    before: str = ""
    after: str = ""
    exponent: int = 0  # It shows the value times this power of ten.
    digits: int = 0  # Zeros in front fill up to this many.
    time: str = ""  # "date", "clock" or "elapsed"
    condition: tuple[str, float] | None = None
    parts: tuple[str, ...] = ()  # The digits and the signs among them, if 1430 is shown as 14:30.


def is_plain(code: str) -> bool:
    """Whether every number in this format is shown as just that number."""
    return not any(style.time or _changes_meaning(style) or style.digits > 1 for style in _sections(code))


def shown(value: float, code: str, epoch: datetime) -> object:
    """The number itself, a date or time, or text such as "45 min"."""
    sections = _sections(code)
    if sections[0].condition:
        fitting = (
            s for s in sections if not s.condition or _COMPARISONS[s.condition[0]](value, s.condition[1])
        )
        return styled(value, next(fitting, NumberStyle()), epoch)
    if value < 0 and len(sections) > 1:
        # The second section says how a negative number looks, such as 33.9 S. Brackets and red mean minus.
        style = sections[1]
        is_word = _words(style) != _words(sections[0]) and not {"-", "−", "("} & {*style.before, *style.after}
        return styled(value, style if is_word else sections[0], epoch, signed=not is_word)
    return styled(value, sections[0], epoch)


def styled(value: float, style: NumberStyle, epoch: datetime, *, signed: bool = True) -> object:
    if not math.isfinite(value):
        return value
    if style.time:
        return _as_time(value, style.time, epoch)
    if style.parts and value >= 0 and value == int(value):
        return FormattedNumber(
            f"{style.before}{_spread(int(value), style.parts)}{style.after}".strip(), value
        )
    is_padded = style.digits > 1 and value >= 0 and value == int(value)
    if not _changes_meaning(style):
        return str(int(value)).zfill(style.digits) if is_padded else value  # 7 as 000 is the id 007.
    number = Decimal(repr(value if signed else abs(value))).scaleb(style.exponent).normalize()
    if not _words(style):
        return float(number)
    text = f"{number:f}".zfill(style.digits * is_padded)
    text += "0" * (len(text.partition(".")[2]) == 3)  # so that the point cannot be taken to group thousands
    return FormattedNumber(f"{style.before}{text}{style.after}".strip(), value)


def _spread(value: int, parts: tuple[str, ...]) -> str:
    digits = list(str(value))
    text = ""
    for part in reversed(parts):
        if part not in _DIGITS:
            text = _literal(part) + text
        else:
            text = (digits.pop() if digits else "0" * (part == "0")) + text
    return "".join(digits) + text


def is_divided(digits: str) -> bool:
    """Whether signs among a number's digits make it a time or an angle."""
    return any(sign in ":°" or sign.isalpha() for sign in re.sub(r"[eE][+-]", "", digits))


def _words(style: NumberStyle) -> str:
    """Without signs of currency and the like, which say nothing of a column's unit."""
    return "".join(sign for sign in style.before + style.after if sign.isalpha() or sign in "%°")


def _changes_meaning(style: NumberStyle) -> bool:
    return bool(style.exponent or style.parts or _words(style))


def _as_time(days: float, kind: str, epoch: datetime) -> object:
    from openpyxl.utils.datetime import from_excel

    try:
        if kind == "elapsed" or (kind == "clock" and 1 <= days < _DAYS_WITHOUT_A_DATE):
            return timedelta(milliseconds=round(days * 86_400_000))
        return from_excel(days, epoch)
    except (OverflowError, ValueError):
        return "#VALUE!"


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[NumberStyle]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST_FORMAT]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [_style(tokens) for tokens in sections[:3]]


def _style(tokens: list[str]) -> NumberStyle:
    condition = next(((found[1], float(found[2])) for found in map(_CONDITION.match, tokens) if found), None)
    codes = [token.lower() for token in tokens]
    bare = re.sub(
        r"(?<=s)\]?[.,]0+", "", "".join(code if len(code) == 1 or code in _DIGITS else " " for code in codes)
    )
    if any(re.fullmatch(r"\[(h+|m+|s+)\]", code) for code in codes):
        return NumberStyle(time="elapsed", condition=condition)
    if not any(digit in bare for digit in _DIGITS):
        is_clock = bool({*bare} & {*"hs"}) and not {*bare} & {*"dy"}
        return NumberStyle(
            time="clock" if is_clock else "date" * bool({*bare} & {*"dmy"}), condition=condition
        )
    places = [at for at, code in enumerate(codes) if code in _DIGITS]
    end = places[-1] + 1
    pattern = "".join(codes[places[0] : end])
    inner = tuple(tokens[places[0] : end])
    following = "".join(codes[end:]).removeprefix(".")
    thousands = len(following) - len(following.lstrip(","))
    return NumberStyle(
        "".join(map(_literal, tokens[: places[0]])),
        "".join(map(_literal, tokens[end:])),
        2 * codes.count("%") - 3 * thousands,
        len(pattern) * (not pattern.strip("0")),
        condition=condition,
        parts=inner if len(places) > 1 and is_divided("".join(map(_literal, inner))) else (),
    )


def _literal(token: str) -> str:
    if token[0] == '"':
        return token.strip('"')
    if token[0] == "\\":
        return token[1:]
    return "" if token[0] in "[_*,.@" else token
