"""The one error that users are meant to see."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input or set-up. The message names the file, the place and the remedy."""


@contextmanager
def named_in(where: object) -> Iterator[None]:
    """Adds to an InputError about one file the place in another file that names it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{error}\n(named in {where})") from None
