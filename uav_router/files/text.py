"""Text from a file, whichever way it was saved."""

import codecs
import os
import re
from pathlib import Path

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.code_page import decode_legacy
from uav_router.files.wording import counted, did_you_mean, quoted

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)[\"']")


def check_is_file(path: Path) -> None:
    """Raises InputError unless the path is a file. Call it before a library opens the file."""
    if path.is_dir():
        raise InputError(f"{path}: this is a folder; name a file in it")
    if not path.is_file():
        raise InputError(f"{path}: no such file.{_similar_file(path)}")


def has_byte_order_mark(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4).startswith((codecs.BOM_UTF8, *(mark for mark, _ in _MARKS)))
    except OSError:
        return False  # the code that goes on to read the file reports the error


def read_bytes(path: str | Path, limit: int = limits.MISSION_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            # A pipe reports no size, so what is read is bounded too.
            too_big = os.fstat(file.fileno()).st_size > limit
            data = b"" if too_big else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file.{_similar_file(Path(path))}") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder; name a file in it") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read: {reason}") from None
    if too_big or len(data) > limit:
        raise InputError(
            f"{path}: the file is larger than the limit of {limit // limits.MEGABYTE} MB; "
            "split it or thin it out"
        )
    return data


def read_text(
    path: str | Path, limit: int = limits.MISSION_BYTES, notes: list[str] | None = None
) -> str:
    return decode(read_bytes(path, limit), str(path), notes)


def read_damaged_text(path: str | Path, limit: int, notes: list[str]) -> str:
    """Like `read_text`, but blanks the lines that hold zero bytes, and adds a note about them.

    A logger that loses power leaves runs of zero bytes.
    """
    data = read_bytes(path, limit)
    intact = data.partition(b"\0")[0]
    if intact != data and intact.count(b"\n") > 1:  # UTF-16 has zeros in its first line
        lines = data.split(b"\n")
        damaged = [number for number, line in enumerate(lines, 1) if b"\0" in line]
        notes.append(
            f"{path}, line {damaged[0]}: zero bytes, as a logger leaves when it loses power; "
            f"{counted(len(damaged), 'damaged line')} left out"
        )
        data = b"\n".join(b"" if b"\0" in line else line for line in lines)
    return decode(data, str(path))


def decode(data: bytes, name: str, notes: list[str] | None = None) -> str:
    """The bytes as text, with plain line feeds. If the code page had to be guessed, adds a note."""
    data = data.removeprefix(codecs.BOM_UTF8)
    encoding = _encoding(data)
    try:
        text, assumed = (data.decode(encoding), None) if encoding else decode_legacy(data)
    except (UnicodeError, LookupError):
        raise InputError(
            f"{name}: this is not text in {encoding or 'UTF-8, UTF-16 or a known code page'}; "
            "save it as UTF-8"
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\x00" in text:
        raise InputError(f"{name}: this is a binary file, not text; export it as text")
    if not text.strip():
        raise InputError(f"{name}: the file is empty")
    if assumed and notes is not None:
        word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        notes.append(
            f"{name}: not UTF-8, so read as {assumed}, which gives {quoted(word and word[0])}. "
            "If that looks wrong, save the file as UTF-8"
        )
    return text


def _encoding(data: bytes) -> str | None:
    """The encoding that the bytes show or declare; None if a code page has to be guessed."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "latin-1"  # a workbook: its zero bytes get it refused as binary
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        declared = _XML_ENCODING.match(data)
        if declared and not declared[1].lower().startswith(b"utf"):
            return declared[1].decode()
        return None
    return "utf-8"


def _similar_file(path: Path) -> str:
    try:
        return did_you_mean(path.name, os.listdir(path.parent)[:2000], cutoff=0.8)
    except OSError:
        return ""
