"""Just enough of protobuf's wire format for the few messages that we exchange with the Gazebos.

Their generated Python classes are not on PyPI, and not in every installation.
"""

import struct
from collections import defaultdict
from collections.abc import Mapping

Value = int | float | str | bytes  # a float is a double, and bytes may be a nested message
_VARINT, _DOUBLE, _SIZED, _FLOAT = 0, 1, 2, 5


def encode(fields: Mapping[int, Value]) -> bytes:
    """Encodes a message from its values by field number. Whole numbers must not be negative."""
    encoded = b""
    for number, value in fields.items():
        if isinstance(value, float):
            encoded += _varint(number << 3 | _DOUBLE) + struct.pack("<d", value)
        elif isinstance(value, int):
            encoded += _varint(number << 3 | _VARINT) + _varint(value)
        else:
            data = value.encode() if isinstance(value, str) else value
            encoded += _varint(number << 3 | _SIZED) + _varint(len(data)) + data
    return encoded


class Message:
    """A decoded message. As in protobuf, a field that is absent reads as zero or empty."""

    def __init__(self, data: bytes) -> None:
        """Raises ValueError if the data is not a valid protobuf message."""
        self._numbers: dict[int, float] = {}
        self._sized: dict[int, list[bytes]] = defaultdict(list)
        at = 0
        try:
            while at < len(data):
                key, at = _read_varint(data, at)
                at = self._read_field(data, at, key >> 3, key & 7)
        except (IndexError, struct.error):
            raise ValueError("the message is cut short") from None

    def number(self, field: int) -> float:
        return self._numbers.get(field, 0)

    def text(self, field: int) -> str:
        return b"".join(self._sized[field][-1:]).decode(errors="replace")

    def part(self, field: int) -> "Message":
        return Message(b"".join(self._sized[field]))

    def parts(self, field: int) -> list["Message"]:
        return [Message(data) for data in self._sized[field]]

    def _read_field(self, data: bytes, at: int, field: int, kind: int) -> int:
        if kind == _VARINT:
            self._numbers[field], at = _read_varint(data, at)
            return at
        if kind == _SIZED:
            size, at = _read_varint(data, at)
            self._sized[field].append(struct.unpack_from(f"{min(size, 2**31)}s", data, at)[0])
            return at + size
        if kind not in (_DOUBLE, _FLOAT):
            raise ValueError(f"unknown wire type {kind}")
        layout = "<d" if kind == _DOUBLE else "<f"
        (self._numbers[field],) = struct.unpack_from(layout, data, at)
        return at + struct.calcsize(layout)


def _varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + _varint(value >> 7)


def _read_varint(data: bytes, at: int) -> tuple[int, int]:
    value = shift = 0
    while True:
        value, shift, at = value | (data[at] & 127) << shift, shift + 7, at + 1
        if data[at - 1] < 128:
            return value, at
