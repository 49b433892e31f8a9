"""Cruising in a mission without standing grants: only along a way whose air has been granted.

The pilot holds one way, which always ends above clear ground. While it flies that way, it asks for
the next.
"""

import math
from collections.abc import Generator
from dataclasses import replace

import shapely

from uav_router.airspace.crossing import TURNING_S
from uav_router.airspace.screening import MOST_POINTS
from uav_router.airspace.volumes import air_along
from uav_router.mission.places import Point, Point3
from uav_router.mission.shapes import grown
from uav_router.onboard.messages import NO_WAY, FlightPhase, PlannedWay, Task
from uav_router.onboard.pilot.booking import Booking
from uav_router.onboard.pilot.ground_and_back import Question, Script, land
from uav_router.onboard.pilot.landing_out import (
    BESIDE_THE_PADS,
    CONSENT_S,
    HURRIED_CONSENT_S,
    land_out,
    why_no_way_home,
)
from uav_router.onboard.pilot.setpoint import angle_between
from uav_router.onboard.pilot.state import PilotState
from uav_router.onboard.pilot.visits import HEADING_DEG
from uav_router.planning.site_ways import cheapest_way
from uav_router.planning.way import ANY_HEADING, NO_GOAL

ASKING_PATIENCE_S = 12.0
RELEASE_PERIOD_S, LOOK_PERIOD_S = 2.0, 0.25
GOAL_PATIENCE_S = 20.0  # at a goal that it cannot get within the radius of
END_PATIENCE_S = 15.0  # at the end of its way, for the air to a further goal
GATE_PATIENCE_S = 240.0  # for the air over its pad
UNUSED_S = 40.0  # a way that is held this long without a take-off is released
STRANDED_PATIENCE_S = 10.0  # with no way, and no planner to find one
WIND_CHANGE_M_S = 1.0


class HeldWay:
    def __init__(self, state: PilotState) -> None:
        self._state = state
        self.way, self.asked, self.answered_id = NO_WAY, NO_WAY, 0
        self._ticket = self.asked_ticket = 0
        self._asked_at = self._released_at = self._looked_at = self._moved_at = -math.inf
        self._blocked = self._flying = False

    @property
    def remaining(self) -> PlannedWay:
        return (
            replace(self.way, nodes=tuple(self._state.follower.nodes)) if self._flying else self.way
        )

    @property
    def left_s(self) -> float:
        claim = self._state.air.protocol.claim_of(self._ticket)
        return claim.until - self._state.clock if claim else 0.0

    def consider(self, now: float, planned: object) -> None:
        """Asks for the air of the planner's way, if the way is valid and clear of obstacles."""
        state = self._state
        if not isinstance(planned, PlannedWay):
            return
        path = [node.point for node in planned.nodes]
        whole = [node.point for node in (*planned.from_pad, *planned.nodes, *planned.to_pad)]
        sound = 0 < len(path) < MOST_POINTS and math.isfinite(sum(map(sum, whole)))
        sound &= all(
            n.speed > 0 and n.pass_speed >= 0 and abs(n.heading) <= 360 for n in planned.nodes
        )
        sound &= state.map.goals.keys() >= {node.goal for node in planned.nodes} - {NO_GOAL}
        on_ground = state.phase == FlightPhase.GROUNDED and not state.standby
        in_time = (
            on_ground if planned.from_pad else self._flying or state.phase == FlightPhase.PARKED
        )
        if sound and in_time and self._keeps_clear(planned, whole):
            self.asked, self._asked_at = planned, now
            self.asked_ticket = state.air.ask(
                state.hovering_air(self._with_way_down(path)), self.asked_ticket
            )
        else:
            self.answered_id = planned.id

    def use_new_map(self) -> None:
        self._looked_at = -math.inf

    def forget(self) -> None:
        self._drop_asked()
        self._state.air.release(self._ticket)
        self.way, self._ticket, self._flying = NO_WAY, 0, False

    def has_work(self) -> bool:
        self._flying = True
        self._take_what_is_granted()
        return self._has_goals()

    def way_up(self) -> list[Point3] | None:
        self._take_what_is_granted()
        # An unused way is released. Others may need its air, and after a wait on the ground the
        # claim would lapse before the battery is empty.
        is_unused = self._state.now - self._released_at > UNUSED_S
        if self.way.nodes and (
            is_unused or not any(n.goal in self._state.route for n in self.way.nodes)
        ):
            self._state.air.release(self._ticket)
            self.way, self._ticket = NO_WAY, 0
        fresh = self.way.zones == len(self._state.map.site.zones) and not self.asked_ticket
        return [node.point for node in self.way.from_pad] if fresh else None

    def is_shared(self, way: list[Point3]) -> bool:
        return len(way) > 1

    def rejoin(self) -> Generator[None, None, tuple[bool, Booking]]:
        """After a hand-back: takes the air where the vehicle hovers, without consent, and keeps it
        until a way is granted."""
        state = self._state
        self.forget()
        state.phase = FlightPhase.HOLDING
        booking = Booking(state, air_along([state.setpoint.end]), timed=False)
        booking.force(state.way_down(state.setpoint.end), "it has been handed back")
        state.air.release_all(but=[booking.ticket])
        self._ticket = booking.ticket
        yield
        return True, booking

    def fly(self) -> Script:
        """Flies the held way and those that follow it, and lands from the last one."""
        state, follower = self._state, self._state.follower
        self._flying, self._moved_at, self._looked_at = True, state.now, -math.inf
        follower.nodes = []
        if self.way.nodes:
            follower.start(state.now, self.way.nodes[:1])
            follower.nodes, follower.braked = list(self.way.nodes), True
        while (task := state.task()) is not Task.LAND:
            returning = FlightPhase.RETURNING if task is Task.RETURN else FlightPhase.CRUISE
            state.phase = FlightPhase.HOLDING if task is Task.HOLD else returning
            self._tick(task)
            if self._is_done(task) and (yield from self._land_at_end()):
                return
            yield
        self._drop_asked()
        while follower.nodes and self._end_is_near() and not follower.has_arrived(state.now):
            self._tick(Task.LAND)
            yield
        self._flying = False
        if follower.nodes and self._end_is_near():
            yield from land(state, [state.setpoint.end], Booking(state, (), timed=False))
        else:
            yield from land_out(state, self, urgent=True)

    def work(self) -> Script:
        self._tick(Task.WORK)
        yield from ()

    def brake(self) -> None:
        if self._state.follower.nodes:
            self._state.follower.brake(self._state.now)

    def way_to_spot(self, spot: Point) -> list[Point3] | None:
        state, here = self._state, self._state.setpoint.end
        if math.dist(here[:2], spot) < 0.01:
            return [here]
        end = (*spot, state.map.site.travel_level(here[2]))
        return cheapest_way(state.map.site, here, end, state.performance)

    def way_down_nearby(self, within_m: float) -> list[Point3] | None:
        """Always None: without standing grants, a vehicle has no columns of its own."""
        return None

    def _tick(self, task: Task) -> None:
        state, follower, now = self._state, self._state.follower, self._state.now
        self._take_what_is_granted()
        if not follower.nodes:
            self._give_up_if_stranded(task)
            return
        passed = follower.advance(now)
        at_rest = follower.is_at_rest(now)
        self._moved_at = self._moved_at if at_rest else now
        if (passed or not at_rest) and now - self._released_at >= RELEASE_PERIOD_S / (
            1 + 3 * passed
        ):
            self._release_behind()
        if now - self._looked_at >= LOOK_PERIOD_S:
            self._looked_at, self._blocked = now, self._is_blocked(follower.stopping_m(now) + 2)
        holds = task is Task.HOLD and (
            state.must_stop or not self._why_it_must_leave(state.setpoint.trajectory.point_at(now))
        )
        if self._blocked or holds:
            follower.brake(now)
            self._give_up_if_stranded(task)
            return
        (old_wind, old_price), wind = follower.pace, state.estimate.wind
        repace = math.dist(old_wind, wind) > WIND_CHANGE_M_S or old_price != state.time_price_w
        if (
            len(follower.nodes) > 1
            and (follower.braked or at_rest or repace)
            and not (at_rest and self._stays(task))
        ):
            follower.pace = wind, state.time_price_w
            follower.go_on(now)

    def _why_it_must_leave(self, point: Point3) -> str:
        """Why the vehicle must move away from `point`, even in a pause; empty if it need not."""
        if self._state.map.site.zones_at(point[:2]):
            return "it has to leave a zone"
        return "it has to make way for another" if self._state.air.is_in_the_way(point) else ""

    def _stays(self, task: Task) -> bool:
        """Whether the vehicle must stay at its node, to serve a goal or to turn for a line."""
        state, node = self._state, self._state.follower.nodes[0]
        if self._is_turning_to_line():
            return True
        if (
            node.goal in (NO_GOAL, node.stretch)
            or state.done >> node.goal & 1
            or task is not Task.WORK
        ):
            return False
        if self._why_it_must_leave(node.point):
            return False
        there = not node.pass_speed and math.dist(state.setpoint.end, node.point) < 0.01
        longest_s = state.map.goals[node.goal].dwell + TURNING_S + GOAL_PATIENCE_S
        return there and state.now - self._moved_at < longest_s

    def _is_turning_to_line(self) -> bool:
        state, nodes = self._state, self._state.follower.nodes
        if len(nodes) < 2 or nodes[1].heading == ANY_HEADING or nodes[0].pass_speed:
            return False
        is_off = abs(angle_between(state.telemetry.heading, nodes[1].heading)) > 2 * HEADING_DEG
        in_time = state.now - self._moved_at < TURNING_S
        return is_off and in_time and not self._why_it_must_leave(nodes[0].point)

    def _end_is_near(self) -> bool:
        """Whether flying on to land at the held way's end is as quick as asking for new air."""
        state = self._state
        left_s = state.performance.path_cost(state.follower.ahead(state.now), 0.0)[0]
        return left_s < CONSENT_S and not (state.must_stop or self._is_blocked(math.inf))

    def _has_goals(self) -> bool:
        goals = (node.goal for node in self._state.follower.nodes if node.goal != NO_GOAL)
        return any(not self._state.done >> goal & 1 for goal in goals)

    def _is_done(self, task: Task) -> bool:
        """Whether the vehicle is at the end of its way, and has nothing to wait for there."""
        state = self._state
        at_end = self.way.nodes and state.follower.has_arrived(state.now)
        if not at_end or self._stays(task) or self._blocked or task is Task.HOLD:
            return False
        if task is Task.FINISH or (task is Task.RETURN and self.way.ends_home):
            return True
        waited = state.now - self._moved_at > END_PATIENCE_S and not self.asked_ticket
        return waited and (self.way.ends_home or task is Task.RETURN)

    def _land_at_end(self) -> Question:
        """Lands from the end of the way, through the passage to the pad if it has one.

        False if a new task, a new way or a blockage comes up while it waits for the air over its
        pad.
        """
        state, way = self._state, self.way
        booking, give_up_at = Booking(state, (), timed=False), state.now + GATE_PATIENCE_S
        path = [node.point for node in way.to_pad]
        if path:
            booking = Booking(state, state.crossings.landing(path).air, timed=True)
        while path and ((closed := self._meets_new_zone(path)) or not booking.is_ready()):
            if state.now > give_up_at or state.spare_j < state.performance.hover_w:
                state.recall(
                    Task.LAND, "landing", why_no_way_home(state) if closed else BESIDE_THE_PADS
                )
            yield
            self._take_what_is_granted()
            if (
                state.task() in (Task.HOLD, Task.LAND)
                or self.way is not way
                or self._is_blocked(1.0)
            ):
                booking.cancel()
                return False
        self._drop_asked()
        self._flying = False
        if path:
            # Keep the air at the gate for the few seconds that it takes to leave it.
            self._state.air.shrink(self._ticket, air_along(path[:1], end=state.clock + 4))
        yield from land(state, path or [state.setpoint.end], booking)
        return True

    def _take_what_is_granted(self) -> None:
        state, air, asked = self._state, self._state.air, self.asked
        if not self.asked_ticket:
            return
        waited_s = state.now - self._asked_at
        if not air.holds(self.asked_ticket):
            why = self._flying and self._why_it_must_leave(state.setpoint.end)
            if why and waited_s > (HURRIED_CONSENT_S if air.hears_majority else 0.0):
                path = self._with_way_down([node.point for node in asked.nodes])
                air.ask(state.hovering_air(path), self.asked_ticket, forced=True)
                state.say("forced", f"takes air without the consent of the others: {why}")
            elif waited_s > ASKING_PATIENCE_S:
                self._drop_asked()
            return
        state.follower.pace = state.estimate.wind, state.time_price_w
        if self._flying == bool(asked.from_pad) or (
            self._flying and not state.follower.join(state.now, asked.nodes, asked.shared)
        ):
            self._drop_asked()
            return
        air.release(self._ticket)
        self.way, self._ticket, self.asked_ticket = asked, self.asked_ticket, 0
        self.asked, self.answered_id, self._looked_at = NO_WAY, asked.id, -math.inf
        self._released_at = state.now

    def _drop_asked(self) -> None:
        if self.asked_ticket:
            self._state.air.release(self.asked_ticket)
            self.answered_id, self.asked, self.asked_ticket = self.asked.id, NO_WAY, 0

    def _release_behind(self) -> None:
        state = self._state
        if claim := state.air.protocol.claim_of(self._ticket):
            path = self._with_way_down(state.follower.ahead(state.now))
            state.air.shrink(self._ticket, air_along(path, end=claim.until))
        self._released_at = state.now

    def _is_blocked(self, within_m: float) -> bool:
        """Whether a newer zone, or a peer's emergency, blocks the next `within_m` of the way."""
        state = self._state
        ahead = state.follower.ahead(state.now, within_m)
        return self._meets_new_zone(ahead) or state.air.must_give_way(ahead)

    def _meets_new_zone(self, path: list[Point3]) -> bool:
        site = self._state.map.site
        return any(
            grown(zone, site.cruise.margin_m).intersects(shapely.linestrings([*path, path[-1]]))
            for zone in site.zones[self.way.zones :]
        )

    def _give_up_if_stranded(self, task: Task) -> None:
        state = self._state
        if task is Task.RETURN and state.silent_s > STRANDED_PATIENCE_S:
            state.recall(
                Task.LAND,
                "landing",
                f"has no clear way and a silent {state.silent_node}, and lands",
            )

    def _with_way_down(self, path: list[Point3]) -> list[Point3]:
        return (
            path
            if self._state.mission.finish == "stop"
            else [*path, self._state.way_down(path[-1])[1]]
        )

    def _keeps_clear(self, planned: PlannedWay, whole: list[Point3]) -> bool:
        state, site = self._state, self._state.map.site
        lands = state.mission.finish == "stop" or site.ground.is_open(planned.nodes[-1].point[:2])
        starts = not planned.from_pad or planned.from_pad[0].point[:2] == state.stands_at
        return lands and starts and planned.zones == len(site.zones) and site.keeps_clear(whole)
