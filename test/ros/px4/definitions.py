"""Message classes read straight from .msg files, for tests that build nothing."""

import os
import re
from functools import cache
from pathlib import Path
from types import SimpleNamespace

STAND_IN = Path(__file__).parent / "stand_in"
IDL_TYPES = {"float32": "float", "float64": "double", "bool": "boolean", "char": "uint8"}
LINE = re.compile(r"^\s*(\w+)(\[\d+\])?[ \t]+(\w+)[ \t]*(?:=\s*(-?\d+))?", re.MULTILINE)


def message_class(path):
    """Like a generated class, it refuses fields that it lacks and carries its constants."""
    lines = LINE.findall(re.sub("#.*", "", path.read_text(encoding="utf-8")))
    declared = {name: (kind, size) for kind, size, name, value in lines if name.islower()}

    def initialise(self, **values):
        for name, (_, size) in declared.items():
            setattr(self, name, [0] * int(size[1:-1]) if size else 0)
        for name, value in values.items():
            setattr(self, name, value)

    idl = {name: IDL_TYPES.get(kind, kind) + size for name, (kind, size) in declared.items()}
    members = {
        "__slots__": tuple(declared),
        "__init__": initialise,
        "get_fields_and_field_types": staticmethod(lambda: dict(idl)),
    }
    constants = {name: int(value) for _, _, name, value in lines if value}
    return type(path.stem, (), members | constants)


def checkouts():
    """The real px4_msgs checkouts that PX4_MSGS_DIR names, separated like PATH."""
    return [Path(name) for name in os.environ.get("PX4_MSGS_DIR", "").split(os.pathsep) if name]


@cache
def package(folder):
    """What `import px4_msgs.msg` would give, for a checkout."""
    return SimpleNamespace(**{p.stem: message_class(p) for p in (folder / "msg").glob("*.msg")})
