"""Pieces of messages to the user."""

import difflib
from collections.abc import Iterable


def did_you_mean(word: str, choices: Iterable[str], cutoff: float = 0.7) -> str:
    """The sentence " Did you mean 'x'?" for the nearest choice; empty if none is near enough."""
    folded = {choice.casefold(): choice for choice in choices}
    near = difflib.get_close_matches(word[:200].casefold(), folded, n=1, cutoff=cutoff)
    return f" Did you mean {quoted(folded[near[0]])}?" if near else ""


def quoted(value: object) -> str:
    """A user's value for a message: its repr, which escapes control characters, cut to length."""
    text = repr(value)
    return text if len(text) <= 80 else text[:77] + "..."


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def listed(items: Iterable[object], most: int = 8) -> str:
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def printable(text: str) -> str:
    """The text with control characters other than line feeds escaped, so it is safe to print."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
