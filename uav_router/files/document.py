"""Parses YAML and JSON into plain lists, dictionaries and values, within the size limits."""

import json
from typing import Any

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.wording import quoted
from uav_router.files.yaml_values import parse_yaml

JSON_SUFFIXES = (".json", ".geojson", ".plan", ".mission")


def parse_document(text: str, name: str) -> Any:
    named_json = name.lower().endswith(JSON_SUFFIXES)
    if named_json or text.lstrip().startswith(("{", "[")):
        try:
            return _parse_json(text, name)
        except json.JSONDecodeError as error:
            if named_json:
                raise InputError(
                    f"{name}, line {error.lineno}, column {error.colno}: not valid JSON: "
                    f"{error.msg}. Look for a missing or spare comma, a comment, curly quotes, "
                    "or a file cut short"
                ) from None
    return parse_yaml(text, name)


def _parse_json(text: str, name: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for key, value in pairs:
            if key in mapping:
                raise InputError(f"{name}: the key {quoted(key)} is repeated; keep one")
            mapping[key] = value
        return mapping

    if text.count("[") + text.count("{") > limits.VALUES:
        raise InputError(
            f"{name}: more than the limit of {limits.VALUES:,} lists and objects; export only "
            "what the mission needs"
        )
    too_deep = InputError(f"{name}: nested deeper than the limit of {limits.NESTING} levels")
    try:
        document = json.loads(text, object_pairs_hook=without_repeats, parse_int=_integer)
    except RecursionError:
        raise too_deep from None
    level = [document]
    for _ in range(limits.NESTING + 1):
        level = [
            child
            for parent in level
            if isinstance(parent, dict | list)
            for child in (parent.values() if isinstance(parent, dict) else parent)
        ]
    if level:
        raise too_deep
    return document


def _integer(digits: str) -> int | float:
    # Python refuses very long integers, and cannot compare long ones with floats.
    return int(digits) if len(digits) < 32 else float(digits)
