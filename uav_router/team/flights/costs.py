"""What flights along lines and to points cost each vehicle of a round. Energy is modelled.

A part is a point goal, or one stretch of a line. A pass is a part flown in one direction. Its
number is twice the part's row in `Ends`, plus 1 if backwards: row 3 has the passes 6 and 7. A cost
is an array whose first axis holds the seconds and the joules.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_router.mission import polyline
from uav_router.planning.goal_distances import Legs
from uav_router.planning.line_ways import directions, step_between
from uav_router.planning.performance import HEADINGS, HURRY, Performance
from uav_router.team.conditions import JOULES, SECONDS, Conditions
from uav_router.team.division import View
from uav_router.team.flights.ends import Ends
from uav_router.team.goal_set import unpacked

Array = NDArray[np.float64]
Passes = NDArray[np.intp]

NO_PASSES: Passes = np.empty(0, np.intp)
ON_LINE_M = 3.0
RUN_ON_S = 2.0  # a vehicle stays on its old way until the round ends and a new way is granted
COMMITTED_S = 6.0  # a vehicle keeps this much of the line that it is on, since a round takes time


class Slot(NamedTuple):
    """A flight that a vehicle could make: on its present battery, or on a fresh one."""

    vehicle: int
    fresh: bool
    budget_j: float
    first: Array  # the cost to each end, with any take-off and change of battery before it
    last: Array  # the cost from each end until the vehicle has landed
    escape_j: Array  # from each end to the ground, in the worst wind
    idle: Array  # the cost of an empty flight: an airborne vehicle still has to finish
    committed: Passes  # the passes that it must fly first; `first` includes them


class FlightCosts:
    def __init__(self, view: View, fleet: Sequence[Performance], ends: Ends) -> None:
        self._view, self._fleet, self.ends = view, fleet, ends
        self.vehicles = [v for v, state in view.states.items() if state.available or state.spares]
        self._conditions = conditions = Conditions(view, self.vehicles)
        self._mean_wind, self._price_w = conditions.mean_wind, conditions.time_price_w
        self.limit_s = conditions.limit_s
        self.entry, self.exit = ends.of.ravel(), ends.of[:, ::-1].ravel()  # of each pass
        self.rows = np.array([ends.row[goal] for goal in view.to_divide], np.intp)
        self._alike: dict[str, tuple[Array, Array]] = {}
        self.allowed: dict[int, NDArray[np.bool_]] = {}  # by row
        self.slots: list[Slot] = []
        for vehicle in self.vehicles:
            blocked = unpacked(view.states[vehicle].blocked)
            self.allowed[vehicle] = np.zeros(len(ends.parts), bool)
            self.allowed[vehicle][self.rows] = [not blocked >> g & 1 for g in view.to_divide]
        for vehicle in self.vehicles:
            self.slots += self._slots_of(vehicle)

    def hops(self, vehicle: int) -> Array:
        """The cost of flying from each end to each other end."""
        return self._shared(vehicle)[0]

    def along(self, vehicle: int) -> Array:
        """The cost of flying each pass."""
        return self._shared(vehicle)[1]

    def steps(self, slot: Slot, passes: Passes) -> Array:
        """The cost of each of these passes, including the hop to it from the one before."""
        entry, hops = self.entry[passes], self.hops(slot.vehicle)
        into = np.hstack([slot.first[:, entry[:1]], hops[:, self.exit[passes[:-1]], entry[1:]]])
        return into + self.along(slot.vehicle)[:, passes]

    def total(self, slot: Slot, passes: Passes) -> Array:
        if not len(passes):
            return slot.idle
        return self.steps(slot, passes).sum(axis=1) + slot.last[:, self.exit[passes[-1]]]

    def slack_j(self, slot: Slot, passes: Passes) -> Array:
        """The energy to spare after each pass, if the vehicle had to turn for home there."""
        spent_j = self.steps(slot, passes)[JOULES].cumsum()
        return slot.budget_j - spent_j - slot.escape_j[self.exit[passes]]

    def _shared(self, vehicle: int) -> tuple[Array, Array]:
        airframe = self._view.mission.vehicles[vehicle].airframe
        if airframe not in self._alike:
            performance = self._fleet[vehicle]
            hops = self._legs(performance, self.ends.between)
            np.einsum("uii->ui", hops)[:] = 0
            self._alike[airframe] = hops, self._passes(performance)
        return self._alike[airframe]

    def _legs(self, performance: Performance, legs: Legs, backwards: bool = False) -> Array:
        """The cost of legs to each end, or `backwards` from each, including a turn or a stop."""
        ends = self.ends
        legs = legs.backwards() if backwards else legs
        speed, rate = performance.top_speed(0.0), performance.airframe.max_acceleration_m_s2
        lost_s = np.where(ends.stops, performance.stop_s(legs.metres), performance.turn_s)
        if not backwards:
            slowest, on_lines = np.full((2, len(ends.stops)), [[speed], [0.0]])
            np.minimum.at(slowest, ends.of[~ends.is_line, 0], ends.speeds[~ends.is_line])
            on_lines[ends.of[ends.is_line]] = ends.speeds[ends.is_line, None].clip(0, speed)
            lost_s = lost_s + on_lines / rate + performance.slower_s(legs.metres, slowest)
        return self._conditions.flown(performance, legs, lost_s)

    def _passes(self, performance: Performance) -> Array:
        ends, count = self.ends, len(self.ends.parts)
        costs, rate = ends.climbs(performance).copy(), performance.airframe.max_acceleration_m_s2
        for speed in np.unique(ends.speeds[ends.is_line]).tolist():
            slower, mine = performance.no_faster_than(speed), ends.speeds[ends.owners] == speed
            s_m = 1 / slower.table(self._mean_wind, HURRY).speed
            j_m = slower.table(self._mean_wind, self._price_w).per_metre_j
            for backwards in (0, 1):
                headings = (ends.headings[mine] + backwards * HEADINGS // 2) % HEADINGS
                for unit, per_metre in enumerate((s_m, j_m)):
                    pieces = per_metre[headings] * ends.metres[mine]
                    costs[unit, :, backwards] += np.bincount(ends.owners[mine], pieces, count)
        stay_s = ends.dwell_s + ends.corners * ends.speeds.clip(0, performance.top_speed(0)) / rate
        costs += np.outer([1, performance.hover_w], stay_s)[:, :, None]
        return costs.reshape(2, -1)

    def _slots_of(self, vehicle: int) -> list[Slot]:
        mission, state = self._view.mission, self._view.states[vehicle]
        performance, conditions = self._fleet[vehicle], self._conditions
        from_here = self.ends.from_point(conditions.place_of(vehicle))
        from_home = self.ends.from_point((*state.home, mission.altitude))
        launch = conditions.launch(vehicle, performance)[:, None]
        landing = conditions.landing(vehicle, performance)[:, None]
        returns = mission.finish == "home"
        last = returns * self._legs(performance, from_home, backwards=True) + landing
        escape_j = conditions.escape_j(vehicle, performance, from_home.backwards())
        slots, swap = [], np.array([[mission.swap_time], [0.0]])
        if state.available:
            first, idle = (
                self._legs(performance, from_here) + launch * (not state.airborne),
                np.zeros(2),
            )
            committed, flown = self._committed(vehicle)
            if len(committed):
                first = flown[:, None] + self.hops(vehicle)[:, self.exit[committed[-1]]]
                idle = flown + last[:, self.exit[committed[-1]]]
            elif state.airborne:
                first = first + np.outer([1, performance.hover_w], self._turn_s(vehicle))
                away_s = returns * math.dist(state.position, state.home) / performance.top_speed(0)
                idle = landing[:, 0] + away_s * np.array([1, performance.hover_w])
            slots.append(
                Slot(vehicle, False, state.budget_j, first, last, escape_j, idle, committed)
            )
        first = self._legs(performance, from_home) + launch + swap
        fresh = Slot(
            vehicle, True, state.fresh_budget_j, first, last, escape_j, np.zeros(2), NO_PASSES
        )
        return slots + [fresh] * state.spares

    def _turn_s(self, vehicle: int) -> Array:
        """For each end, the seconds that a flying vehicle would lose by changing course for it."""
        state, performance, ends = self._view.states[vehicle], self._fleet[vehicle], self.ends
        here, velocity = np.array(state.position), np.array(state.velocity)
        stop_s = math.hypot(*velocity) / performance.airframe.max_acceleration_m_s2
        run_on = velocity * (RUN_ON_S + stop_s / 2)
        direct_m, round_m = (np.hypot(*(ends.points - at).T) for at in (here, here + run_on))
        lost_s = (math.hypot(*run_on) + round_m - direct_m) / performance.top_speed(0.0) + stop_s
        if route := [goal for goal in state.route[:2] if goal in ends.row]:
            backwards = directions(state.position, route, self._view.goals)[0]
            lost_s[self.entry[2 * ends.row[route[0]] + backwards]] = 0
        return lost_s

    def _committed(self, vehicle: int) -> tuple[Passes, Array]:
        """The passes that the vehicle must keep, and the cost of what is left of them.

        Those are the stretch that it is on and any that continue it, until they last `COMMITTED_S`.
        """
        state, ends = self._view.states[vehicle], self.ends
        taken = {passed // 2 for slot in self.slots for passed in slot.committed.tolist()}
        rows = [ends.row[goal] for goal in state.route[:8] if goal in ends.row]
        rows = [row for row in rows if self.allowed[vehicle][row] and row not in taken]
        route = [ends.numbers[row] for row in rows]
        here, velocity = np.array([[*state.position, state.level]]), np.array(state.velocity)
        for index, row in enumerate(rows[:2] if state.airborne else ()):
            path = np.array(ends.paths[row])
            off_m = [polyline.off_segment(here, a, b)[0] for a, b in pairwise(path)]
            if not off_m or min(off_m) > ON_LINE_M + self._view.mission.goal_radius:
                continue
            piece = int(np.argmin(off_m))
            backwards = directions(state.position, route, self._view.goals)[index:]
            ahead = (path[piece + 1, :2] - path[piece, :2]) @ velocity
            moves = abs(ahead) > 0.5 * math.dist(path[piece, :2], path[piece + 1, :2])
            if moves and backwards[0] != (ahead < 0):
                beside = rows[:index] + rows[index + 1 : index + 2]
                if any(step_between(ends.parts[row], ends.parts[r]) for r in beside):
                    continue  # by its route's order, it is still flying to the stretch's start
                backwards[0] = not backwards[0]
            passes = [2 * r + back for r, back in zip(rows[index:], backwards, strict=True)]
            along = self.along(vehicle)
            end = path[0 if backwards[0] else -1]
            share = min(math.dist(here[0], end) / max(polyline.distances_along(path)[-1], 1e-3), 1)
            flown, count = share * along[:, passes[0]], 1
            while (
                flown[SECONDS] < COMMITTED_S
                and count < len(passes)
                and self.exit[passes[count - 1]] == self.entry[passes[count]]
            ):
                flown, count = flown + along[:, passes[count]], count + 1
            if flown[JOULES] < state.budget_j:
                return np.array(passes[:count], np.intp), flown
        return NO_PASSES, np.zeros(2)
