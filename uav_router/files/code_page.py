"""Guesses the encoding of a file that is not UTF-8 and does not name its encoding."""

import re
from contextlib import suppress

_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_COMMON_HANZI = re.compile(rb"(?:[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]){2,}")  # and their punctuation
_CYRILLIC_WORD = re.compile("[\u0400-\u042f]*[\u0430-\u045f\u0491]*")


def decode_legacy(data: bytes) -> tuple[str, str]:
    """The decoded text and the name of the code page used. Raises UnicodeError if none fits."""
    runs = _HIGH_RUN.findall(data, 0, 1_000_000)
    valid = sum(len(run) for run in runs if _is_utf8(run))
    if 2 * valid > sum(map(len, runs)):
        # Mostly UTF-8, but another editor has saved a few characters in Windows-1252.
        text = _HIGH_RUN.sub(lambda m: m[0] if _is_utf8(m[0]) else _western(m[0]), data).decode()
        return text, "UTF-8 mixed with Windows-1252"
    # A Western word has only a few bytes outside ASCII; a Cyrillic or Chinese word has no others.
    words = [run.decode("cp1251", "replace") for run in runs if len(run) >= 3]
    half = sum(map(len, runs)) / 2
    is_cyrillic = sum(len(word) for word in words if _CYRILLIC_WORD.fullmatch(word)) > half
    is_well_cased = sum(len(word) for word in words if word.isupper() or word[1:].islower()) > half
    is_chinese = sum(len(run) for run in runs if _COMMON_HANZI.fullmatch(run)) > half
    if is_chinese and not (is_cyrillic and is_well_cased):
        with suppress(UnicodeDecodeError):
            return data.decode("gb18030"), "GBK"
    if is_cyrillic:
        return data.decode("cp1251"), "Windows-1251"
    try:
        return data.decode("cp1252"), "Windows-1252"
    except UnicodeDecodeError:
        return data.decode("cp1250"), "Windows-1250"


def _is_utf8(run: bytes) -> bool:
    try:
        run.decode()
    except UnicodeDecodeError:
        return False
    return True


def _western(run: bytes) -> bytes:
    return run.decode("cp1252").encode()
