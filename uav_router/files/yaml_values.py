"""Plain values from YAML, built from the parser's events so that limits apply as it is read.

Scalars follow YAML 1.2: `no` and `2024-05-01` are text, and `010` is not eight.
"""

import re
from typing import Any, NoReturn

import yaml

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.wording import quoted

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)

_TOO_DEEP = f"nested deeper than the limit of {limits.NESTING} levels"
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,30})")
_DECIMAL = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?")
_PLAIN_TAGS = {f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "bool", "map", "seq")}


def parse_yaml(text: str, name: str) -> Any:
    try:
        return _Builder(text, name).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = mark.line if mark else 0
        if "nesting depth" in str(error.problem):  # libyaml reads ahead, and may notice first
            raise InputError(f"{name}, line {line + 1}: {_TOO_DEEP}") from None
        indent = re.match(r"[ \t]*", "".join(text.split("\n")[line : line + 1]))
        remedy = "Check the indentation, brackets and quotes up to there"
        if indent and "\t" in indent[0]:
            remedy = "Indent with spaces, not tabs"
        elif "\xa0" in text:
            remedy = "The file has no-break spaces, as from a web page; retype them as spaces"
        raise InputError(
            f"{name}, line {line + 1}: not valid YAML: {error.problem}. {remedy}"
        ) from None
    except (yaml.YAMLError, UnicodeError) as error:
        reason = str(error).splitlines()[0]
        raise InputError(f"{name}: not valid YAML: {reason}. Remove that character") from None


class _Builder:
    def __init__(self, text: str, name: str) -> None:
        self._name = name
        self._events = yaml.parse(text, LOADER)
        # For each anchor: its value, how many values that holds, and how many levels deep it is.
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._values = self._aliases = self._deepest = 0

    def document(self) -> Any:
        result = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                value = self._value(event, 0)
                if result is not None and value is not None:
                    self._refuse(event, "a second document starts here; keep one in each file")
                result = result if value is None else value
        return result

    def _value(self, event: Any, depth: int, as_text: bool = False) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, depth)
        if event.tag and event.tag not in _PLAIN_TAGS:
            self._refuse(event, f"the tag {quoted(event.tag)} is not read; write a plain value")
        values_before, deepest_before = self._values, self._deepest
        self._deepest = depth
        self._count(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event, as_text)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(self._events), yaml.SequenceEndEvent):
                value.append(self._value(item, depth + 1))
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            size, height = self._values - values_before, self._deepest - depth
            self._anchors[event.anchor] = (value, size, height)
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._value(event, depth, as_text=True)
            if not isinstance(key, str):
                self._refuse(event, "a key must be a word; look for a doubled bracket")
            if key in own:
                hint = "write decimals with a point" if key.isdigit() else "keep one"
                self._refuse(event, f"the key {quoted(key)} is repeated; {hint}")
            # An id such as 1.10 is a name, and must not become the number 1.1.
            value = self._value(next(self._events), depth, as_text=key == "id")
            if key != "<<":
                own[key] = value
                continue
            for source in value if isinstance(value, list) else [value]:
                if not isinstance(source, dict):
                    self._refuse(event, "<< must be followed by an alias of keys and values")
                merged = source | merged
        return merged | own

    def _alias(self, event: Any, depth: int) -> Any:
        if event.anchor not in self._anchors:
            self._refuse(event, f"the alias *{event.anchor} has no complete anchor before it")
        self._aliases += 1
        if self._aliases > limits.YAML_ALIASES:
            self._refuse(event, f"more than the limit of {limits.YAML_ALIASES:,} aliases")
        value, size, height = self._anchors[event.anchor]
        self._count(event, size, depth + height)
        return value

    def _count(self, event: Any, values: int, depth: int) -> None:
        self._values += values
        self._deepest = max(self._deepest, depth)
        if depth > limits.NESTING:
            self._refuse(event, _TOO_DEEP)
        if self._values > limits.VALUES:
            self._refuse(
                event, f"more than the limit of {limits.VALUES:,} values, with aliases written out"
            )

    def _refuse(self, event: Any, problem: str) -> NoReturn:
        raise InputError(f"{self._name}, line {event.start_mark.line + 1}: {problem}")


def _scalar(event: Any, as_text: bool) -> Any:
    text = event.value
    if as_text or event.style or (event.tag or "").endswith(":str"):
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text):
        return float(text)
    return _WORDS.get(text.lower(), text)
