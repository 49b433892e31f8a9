"""The fixed timetable for shared air. All vehicles derive the same one from the mission."""

import math
from itertools import pairwise

from uav_router.airspace.columns import LONGEST_SHARED_DWELL_S, Columns
from uav_router.mission.model import Mission, Point
from uav_router.planning.obstacle_map import obstacle_map_of
from uav_router.planning.performance import Performance

PASSAGE_SPEED_M_S = 3.0
ARMING_S = 8.0  # a vehicle that takes longer gives up its turn
SPARE_S = 3.0
PROMISE_SPARE_S = 2.0  # for a promise to reach the vehicle that asked
VISITORS = -1


def passage_speed(performance: Performance) -> float:
    return min(PASSAGE_SPEED_M_S, performance.top_speed(0.0))


def passage_s(performance: Performance, passage: list[Point]) -> float:
    """An upper bound: as if it stopped at every corner."""
    speed = passage_speed(performance)
    stop_s = speed / performance.airframe.max_acceleration_m_s2
    return sum(math.dist(a, b) / speed + stop_s for a, b in pairwise(passage))


def takeoff_s(performance: Performance, passage: list[Point]) -> float:
    return ARMING_S + performance.launch_s + passage_s(performance, passage) + SPARE_S


def landing_s(performance: Performance, passage: list[Point]) -> float:
    return passage_s(performance, passage) + performance.landing_s + SPARE_S


def visit_s(performance: Performance, passage: list[Point], dwell_s: float) -> float:
    return 2 * passage_s(performance, passage) + dwell_s + SPARE_S


def promise_s(need_s: float, tolerance_s: float) -> float:
    """How long rivals stay out for a vehicle that needs `need_s`."""
    return need_s + 2 * tolerance_s + PROMISE_SPARE_S


class TurnSchedule:
    """One slot for each vehicle that climbs in shared air, and one for all that only cross it:
    those stay at their own heights, so they cannot meet."""

    def __init__(self, mission: Mission, columns: Columns, pads: tuple[Point, ...]) -> None:
        self._shared, self._users = columns.shared, columns.users
        self.tolerance_s = mission.tuning.clock_tolerance
        dwells: dict[Point | str, float] = {}
        for goal in mission.goals if self._users else ():
            aim = obstacle_map_of(mission).aim((goal.x, goal.y))
            dwells[aim] = max(dwells.get(aim, 0.0), min(goal.dwell, LONGEST_SHARED_DWELL_S))
        needs: dict[int, float] = {}
        self._visits_s: dict[int, float] = {}
        for vehicle in self._users:
            performance = Performance(mission, vehicle)
            own = {point: way for (v, point), way in columns.passages.items() if v == vehicle}
            spans = [
                visit_s(performance, way, dwells.get(point, 0.0)) for point, way in own.items()
            ]
            self._visits_s[vehicle] = max(spans, default=0.0)
            if vehicle in self._shared:
                way = own.get(pads[vehicle], [])
                spans += [takeoff_s(performance, way), landing_s(performance, way)]
            needs[self._slot_of(vehicle)] = max(needs.get(self._slot_of(vehicle), 0.0), *spans)
        self._slots: dict[int, tuple[float, float]] = {}  # start and usable length
        self.cycle_s = 0.0
        for slot, need_s in sorted(needs.items(), reverse=True):
            # Whole seconds, so that no two processors round their way to different timetables.
            self._slots[slot] = (self.cycle_s, math.ceil(need_s + 1.01))
            self.cycle_s += self._slots[slot][1] + self.tolerance_s

    def rivals(self, vehicle: int) -> list[int]:
        """The vehicles that must stay out of the shared air while this one is in it."""
        if vehicle not in self._users:
            return []
        return [other for other in self._users if self._slot_of(other) != self._slot_of(vehicle)]

    def wait_s(self, vehicle: int, clock: float, need_s: float) -> float:
        """Until the vehicle's own slot has room for `need_s`; 0 if it has now."""
        start, length = self._slots[self._slot_of(vehicle)]
        into = (clock - start) % self.cycle_s
        return 0.0 if into + need_s <= length else self.cycle_s - into

    def longest_wait_s(self, vehicle: int) -> float:
        """To land with no radio: it has just promised a rival the air, and so misses its slot."""
        if vehicle not in self._shared:
            return 0.0
        longest_s = max(length for _, length in self._slots.values())
        return promise_s(longest_s, self.tolerance_s) + self.cycle_s

    def longest_visit_s(self, vehicle: int) -> float:
        """Once in shared air it cannot turn back, for at most this long."""
        return self._visits_s.get(vehicle, 0.0)

    def _slot_of(self, vehicle: int) -> int:
        return vehicle if vehicle in self._shared else VISITORS
