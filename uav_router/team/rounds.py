"""Numbered rounds with deadlines, over a radio that loses, repeats and reorders messages.

Any vehicle may open a round, and a higher number always wins. Step 0 exchanges states; the division
decides the steps after it. In each step, a vehicle sends its part to each partner once. It sends it
again to the partners whose part it lacks, and they answer with theirs. No step waits past its
deadline.
"""

from collections.abc import Callable, Collection

from uav_router.team.division import Share, Steps, Values
from uav_router.team.messages import Heartbeat, Round

ASK_AGAIN_S = 0.25
MAX_STEPS = 8


class Rounds:
    def __init__(
        self, vehicle: int, deadline_s: float, divide: Callable[[int, dict[int, Heartbeat]], Steps]
    ) -> None:
        self._vehicle, self._deadline_s, self._divide = vehicle, deadline_s, divide
        self.number = 0
        self.running = False
        self.states: dict[int, Heartbeat] = {}
        self._share: Share | None = None
        self._parts: list[dict[int, Values]] = []
        self._partners: set[int] = set()
        self._steps: Steps | None = None
        self._step = 0
        self._working = False
        self._give_up_at = self._ask_at = 0.0

    def open(self, now: float, number: int, state: Heartbeat, partners: list[int]) -> list[Round]:
        self.number, self.running = number, True
        self.states, self._partners = {self._vehicle: state}, set(partners)
        self._parts = [{} for _ in range(MAX_STEPS)]
        self._steps, self._step, self._working = None, -1, False
        return self._send(now, (), 0.0)

    def receive(self, message: Round) -> list[Round]:
        """Takes in a message of the latest round, even a finished one. Returns any reply."""
        sender = message.state.sender
        if message.number != self.number or not self._parts:
            return []
        if self.running:
            self._parts[message.step].setdefault(sender, message.values)
            if self._steps is None:  # a division that has begun keeps to the states that it had
                self.states.setdefault(sender, message.state)
                self._parts[0].setdefault(sender, ())
                self._partners.add(sender)
        if message.reply or self._vehicle not in self._parts[message.step]:
            return []
        return [self._part(sender, message.step, reply=True)]

    def advance(self, now: float, waiting_for: Collection[int], work: bool = True) -> list[Round]:
        """Runs the round until it has to wait, and returns the messages to send.

        Only partners in `waiting_for` are waited for. Long work is continued only if `work` is
        true.
        """
        sent: list[Round] = []
        while self.running and (work or not self._working):
            parts = self._parts[self._step]
            missing = [p for p in sorted(self._partners) if p not in parts and p in waiting_for]
            if not self._working and missing and now < self._give_up_at:
                if now >= self._ask_at:
                    self._ask_at = now + ASK_AGAIN_S
                    sent += [self._part(partner, self._step) for partner in missing]
                break
            sent += self._resume(now)
            work = False  # one slice of long work a call
        return sent

    def take_share(self) -> Share | None:
        """The result of the round that has just ended. Further calls return None."""
        share, self._share = self._share, None
        return share

    def _resume(self, now: float) -> list[Round]:
        try:
            if self._steps is None:
                self.states = dict(sorted(self.states.items()))
                self._partners &= self.states.keys()
                self._steps = self._divide(self.number, self.states)
                exchange = next(self._steps)
            else:
                parts = self._parts[self._step]
                exchange = self._steps.send({v: parts[v] for v in self.states if v in parts})
        except StopIteration as end:
            self.running, self._share = False, end.value
            return []
        self._working = exchange is None
        return [] if exchange is None else self._send(now, *exchange)

    def _send(self, now: float, values: Values, work_s: float) -> list[Round]:
        self._step += 1
        self._parts[self._step][self._vehicle] = values
        self._give_up_at = now + self._deadline_s + work_s
        self._ask_at = now + ASK_AGAIN_S
        return [self._part(partner, self._step) for partner in sorted(self._partners)]

    def _part(self, to: int, step: int, reply: bool = False) -> Round:
        values = self._parts[step][self._vehicle]
        return Round(to, self.number, step, reply, self.states[self._vehicle], values)
