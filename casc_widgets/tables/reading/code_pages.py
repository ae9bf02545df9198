"""Guessing a Windows code page from the few words of a table that are not ASCII.

Detectors made for prose need sentences, and a table may have one accented name. This weighs each
reading by how likely its letters are.
"""

import math
import re
import unicodedata
from itertools import islice, pairwise

_WORDS_WEIGHED = 500
# A run of bytes with one above 127. In East Asian pages, a character's second byte may be from @ to ~.
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,40}[\x80-\xff][\x40-\x7e\x80-\xff]*")

# The accented letters of each language. A word's letters should all come from one.
_LANGUAGES = {
    "cp1252": ("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áâãàçéêíóôõú", "àèéìòù", "åäæöøé", "šžäöüõ"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "äöüß"),
    "cp1254": ("çğıöşüâîû\u0307",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöüõšž"),
}
# Each script, with the letters that make up most of its text.
_SCRIPTS = {
    "cp1251": ("CYRILLIC", "аоеинрлвстмк"),
    "cp1253": ("GREEK", "αοιενςρτκλημάίή"),
    "cp1255": ("HEBREW", "יוהלראמבתשנד"),
    "cp1256": ("ARABIC", "اليمنورعدبةحس"),
    "cp874": ("THAI", "านรอกเงมยวสัีิ"),
}
# The first and last code of each page's everyday characters, and how many of them are in common use.
_EVERYDAY = {
    "cp949": ((0xB0A1, 0xC8FE, 2350),),
    "gbk": ((0xB0A1, 0xD7F9, 1500),),
    "cp932": ((0x829F, 0x8396, 170), (0x815B, 0x815B, 170), (0x889F, 0x9872, 1500)),
    "cp950": ((0xA440, 0xC67E, 2000),),
}
# Korean and Chinese use the same codes, so the syllables common in Korean names and words decide.
_COMMON_HANGUL = (
    "김이박최정강조윤장임한오서신권황안송류전홍고문양손배백허유남심노하곽성차주우구민진지엄채원천방공현"
    "수영희준은연미혜경재호훈철동상기승선예아소태용석숙순자나다도사시대리인일부가제무행팀청설치작업"
)
_UNLIKELY = 1e-6
_SYMBOLS = "€£²³½№×"
_PUNCTUATION = f"\u00a0‘’“”–—…°«»·µ{_SYMBOLS}"


def likeliest_code_page(contents: list[bytes]) -> tuple[str, str] | None:
    """The page that reads all the files best, and a word as it reads it."""
    found = (
        match[0] for content in contents for match in islice(_WORD.finditer(content), 20 * _WORDS_WEIGHED)
    )
    words = list(dict.fromkeys(found))[:_WORDS_WEIGHED]
    scores = {}
    for page in (*_LANGUAGES, *_SCRIPTS, *_EVERYDAY):
        try:
            for content in contents:
                content.decode(page)
            scores[page] = sum(_log_likelihood(word.decode(page), page) for word in words)
            scores[page] += _is_one_language(b" ".join(words).decode(page), page) or page == "cp1252"
        except UnicodeError:
            continue
    if not scores or not words:
        return None
    best = max(scores, key=scores.__getitem__)  # A tie goes to the first, which is the most used.
    return best, words[0].decode(best)


def _log_likelihood(word: str, page: str) -> float:
    chances = [_chance(character, page) for character in word if not character.isascii()]
    if page in _LANGUAGES and not _is_one_language(word, page):
        chances.append(0.01)
    for before, after in pairwise(word):
        if before in _SYMBOLS and after.isalpha():
            chances.append(0.01)
        if before.isalpha() and after.isalpha() and not (before + after).isascii():
            mixed = before.isascii() != after.isascii()
            if mixed != (page in _LANGUAGES):  # Accents stand among plain letters, and other scripts do not.
                chances.append(0.001 if mixed else 0.1)
            if before.islower() and after.isupper():
                chances.append(0.001)
            if before in "ςךםןףץة":  # These only end a word.
                chances.append(0.001)
    if page in ("cp1251", "cp1253") and word[0].islower():
        chances.append(0.1)  # Names begin with a capital.
    return sum(map(math.log, chances))


def _is_one_language(text: str, page: str) -> bool:
    letters = {character for character in text.lower() if character.isalpha() and not character.isascii()}
    return any(letters <= set(alphabet) for alphabet in _LANGUAGES.get(page, ()))


def _chance(character: str, page: str) -> float:
    if character in _COMMON_HANGUL:
        return 1 / 150
    if page in _EVERYDAY:
        code = character.encode(page)
        if page in ("cp949", "gbk") and code[-1] < 0xA1:
            return _UNLIKELY
        number = int.from_bytes(code)
        return next((1 / used for first, last, used in _EVERYDAY[page] if first <= number <= last), _UNLIKELY)
    if character in _PUNCTUATION:
        return 0.002
    if page in _LANGUAGES:
        return 0.05 if character.isalpha() else _UNLIKELY
    script, frequent = _SCRIPTS[page]
    if not unicodedata.name(character, "").startswith(script):
        return _UNLIKELY
    return 0.06 if character.lower() in frequent else 0.01
