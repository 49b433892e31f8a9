"""The interface of a division, which is any method of dividing the goals.

A division is a generator. It yields an `Exchange` to send numbers to its partners, and is resumed
with theirs. During long work it yields None, so that the node can handle its messages. It returns
this vehicle's `Share`.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple

from uav_router.mission.edit import Edit
from uav_router.mission.model import Mission
from uav_router.mission.places import Goal
from uav_router.team.goal_set import unpacked
from uav_router.team.messages import Heartbeat

Values = tuple[int, ...]


@dataclass(frozen=True)
class View:
    """What one vehicle knows once it has received the others' states in a round."""

    mission: Mission
    me: int
    number: int  # of the round
    states: dict[int, Heartbeat]  # in the vehicles' order, its own included
    to_divide: list[int]
    goals: dict[int, Goal]
    edits: tuple[Edit, ...]
    left_before: int = 0  # the goals that nobody could take in the last round, as a mask

    @property
    def available(self) -> list[int]:
        return [vehicle for vehicle, state in self.states.items() if state.available]

    def open_to(self, vehicle: int) -> list[int]:
        """The goals that a vehicle could take."""
        state = self.states[vehicle]
        blocked = unpacked(state.blocked)
        return [goal for goal in self.to_divide if state.available and not blocked >> goal & 1]


class Exchange(NamedTuple):
    values: Values
    work_s: float = 0.0  # how long partners may need to compute theirs


class Share(NamedTuple):
    route: tuple[int, ...]
    left: tuple[int, ...]  # the goals that nobody can take now
    put_off: tuple[int, ...] = ()  # the goals in `left` that are to be flown on fresh batteries
    later: tuple[int, ...] = ()  # the goals in `put_off` that this vehicle is to fly


Steps = Generator[Exchange | None, dict[int, Values], Share]
Division = Callable[[View], Steps]
