"""Converts between our message dataclasses and the ROS interfaces that have the same fields."""

import dataclasses
import typing
from array import array
from collections.abc import Callable
from functools import cache
from typing import Any

import uav_router.msg as msg

Convert = Callable[[Any], Any]


def to_ros(message: Any, interface: type) -> Any:
    result = interface()
    for name, encode, _ in _fields(message.__class__):
        setattr(result, name, encode(getattr(message, name)))
    return result


def from_ros(received: Any, kind: Any) -> Any:
    """Raises ValueError for an enumeration's value that this release does not know."""
    return kind(*[decode(getattr(received, name)) for name, _, decode in _fields(kind)])


@cache
def _fields(kind: type) -> list[tuple[str, Convert, Convert]]:
    hints = typing.get_type_hints(kind)
    return [(field.name, *_converters(hints[field.name])) for field in dataclasses.fields(kind)]


def _converters(hint: Any) -> tuple[Convert, Convert]:
    # The generated C code aborts the process on an int or a numpy scalar where it wants a float.
    if typing.get_origin(hint) is tuple:
        item = typing.get_args(hint)[0]
        encode, decode = _converters(item)
        if item in (int, float):
            return lambda values: list(map(encode, values)), lambda values: tuple(values.tolist())
        return lambda values: list(map(encode, values)), lambda values: tuple(map(decode, values))
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        interface = getattr(msg, hint.__name__)
        return lambda value: to_ros(value, interface), lambda value: from_ros(value, hint)
    if hint is bytes:
        return lambda value: array("B", value), bytes
    if hint is not bool and issubclass(hint, int):
        return int, hint
    return hint, hint
