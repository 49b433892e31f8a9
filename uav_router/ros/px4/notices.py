"""Queues messages for the operator, without repeats. A problem is reported only if it lasts."""

import math
import re

QUIET_S = 3.0


class Notices:
    def __init__(self) -> None:
        self._kind: str | None = None
        self._due = math.inf
        self._said: dict[str, str] = {}
        self._waiting: list[str] = []

    def say(self, text: str) -> None:
        self._waiting.append(text)

    def say_on_change(self, subject: str, text: str) -> None:
        if text and text != self._said.get(subject):
            self.say(text)
        self._said[subject] = text

    def say_if_lasting(self, now: float, problem: str) -> None:
        kind = re.sub(r"[\d.]+ m\b", "", problem)  # a change in a distance is not a new problem
        if kind != self._kind:
            self._kind, self._due = kind, now + QUIET_S
        if problem and now >= self._due:
            self._due = math.inf
            self.say(problem)

    def take(self) -> list[str]:
        waiting, self._waiting = self._waiting, []
        return waiting
