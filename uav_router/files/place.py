"""The location of a value in a YAML or JSON file, for error messages."""

from dataclasses import dataclass, field

import yaml

from uav_router.files.yaml_values import LOADER

_SEARCHED_CHARACTERS = 2_000_000  # in a longer file, finding the line would delay the message


@dataclass(frozen=True, slots=True)
class Place:
    """A file and a path of keys in it, which prints as `job.yaml, line 7, goals[2].x`.

    `place / "goals" / 2` extends the path. The line number is only looked up when it is printed.
    """

    file: str
    text: str = field(default="", repr=False)
    keys: tuple[str | int, ...] = ()

    def __truediv__(self, key: str | int) -> "Place":
        return Place(self.file, self.text, (*self.keys, key))

    def __str__(self) -> str:
        if not self.keys:
            return self.file
        path = "".join(f"[{k}]" if isinstance(k, int) else f".{k[:80]}" for k in self.keys)
        line = self._line()
        return f"{self.file}, {f'line {line}, ' if line else ''}{path.removeprefix('.')}"

    def _line(self) -> int | None:
        if len(self.text) > _SEARCHED_CHARACTERS:
            return None
        try:
            # The YAML parser also reads JSON, provided that there are no tabs.
            node = yaml.compose(self.text.replace("\t", " "), LOADER)
        except (yaml.YAMLError, UnicodeError):
            return None
        line = None
        for key in self.keys:
            if isinstance(node, yaml.MappingNode):
                found = [pair for pair in node.value if pair[0].value == key]
            elif isinstance(node, yaml.SequenceNode) and isinstance(key, int):
                found = [(item, item) for item in node.value[key : key + 1]]
            else:
                break
            if not found:
                break
            marked, node = found[0]
            line = marked.start_mark.line + 1
        return line
