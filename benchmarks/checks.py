"""A finding about a flight, and how a list of them is printed."""

from typing import NamedTuple


class Check(NamedTuple):
    passed: bool | None  # None: a figure without a limit
    name: str
    text: str

    def __str__(self) -> str:
        mark = {True: "ok", False: "FAILED", None: ""}[self.passed]
        return f"{mark:<7}{self.name:<18}{self.text}"


def report(checks: list[Check]) -> int:
    """Returns the exit status."""
    print(*checks, sep="\n")
    return int(any(check.passed is False for check in checks))
