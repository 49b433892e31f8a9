"""Keeps the pilot supplied with a way to hold, in a mission without standing grants."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from uav_router.airspace.volumes import air_along, conflict, is_timed
from uav_router.mission.model import Mission
from uav_router.mission.places import Point
from uav_router.onboard.messages import (
    NO_WAY,
    STEERABLE,
    Event,
    FlightPhase,
    PeerAir,
    PilotStatus,
    PlannedWay,
    Task,
)
from uav_router.onboard.planner.goals_in_hand import GoalsInHand
from uav_router.onboard.planner.guidance import Moment
from uav_router.onboard.planner.reach import Reach
from uav_router.onboard.planner.way_branch import through_goals, until_it_could_stop
from uav_router.onboard.planner.way_builder import WayBuilder, WayRequest, is_occupied
from uav_router.onboard.planner.work_air import WorkAir
from uav_router.planning.performance import Performance
from uav_router.planning.trajectory import Trajectory
from uav_router.planning.way import NO_GOAL, WayNode
from uav_router.team.goal_set import unpacked

SHORTEST_LEAD_S, LONGEST_LEAD_S = 0.6, 6.0  # from planning until the air is granted
RETRY_S, LONGEST_RETRY_S = 1.0, 5.0
ANSWER_PATIENCE_S = 2.0
RENEW_BELOW_S = 90.0
TELL_AFTER_S = 20.0


class Picture(NamedTuple):
    """What the planner knows of the air at one review."""

    reach: Reach
    pilot: PilotStatus
    trajectory: Trajectory
    partners: tuple[int, ...]
    parked: list[Point]
    can_ask: bool

    @property
    def taken(self) -> list[PeerAir]:
        """The others' air, except timed air: that is soon free, so a way need only wait for it."""
        return [peer for peer in self.pilot.taken if not is_timed(peer.air)]

    def in_the_way(
        self, nodes: Sequence[WayNode], way_down: bool = True, only_forced: bool = False
    ) -> list[PeerAir]:
        taken = [peer for peer in self.taken if peer.forced or not only_forced]
        path = [node.point for node in nodes] if taken else []
        air = air_along([*path, *[(*path[-1][:2], 0.0)] * way_down]) if path else ()
        spacing = self.reach.map.standing.spacing
        return [peer for peer in taken if air and conflict(spacing, air, peer.air)]

    def must_leave(self) -> bool:
        """Whether the trajectory ends in a new zone, or in air that a peer took in an emergency."""
        end = WayNode(self.trajectory.point_at(self.trajectory.end_time))
        pushed = self.in_the_way([end], way_down=False, only_forced=True)
        return bool(pushed or self.reach.map.site.zones_at(self.trajectory.end))


class WayGuidance:
    def __init__(self, mission: Mission, performance: Performance) -> None:
        self._mission, self._performance = mission, performance
        self._goals = GoalsInHand(in_any_order=mission.strategy == "paper")
        self._sent, self._sent_at, self._lead_s = NO_WAY, -math.inf, SHORTEST_LEAD_S
        self._tried: tuple[object, ...] = ()
        self._tried_at, self._stuck_since, self._told = -math.inf, math.inf, ""

    def steer(
        self, moment: Moment, picture: Picture, whole_route: tuple[int, ...], task: Task
    ) -> list[object]:
        now, flight, held = moment.now, moment.flight, picture.pilot.way
        self._goals.update(moment, picture.reach, held, whole_route)
        route = self._goals.still_to_fly(whole_route)
        self._learn_lead(now, picture.pilot)
        grounded = flight.phase == FlightPhase.GROUNDED
        if not (route if grounded else flight.phase in (*STEERABLE, FlightPhase.HOLDING)):
            self._stuck_since, self._told = math.inf, ""
            return []
        must_leave = not grounded and picture.must_leave()
        if not (picture.can_ask or must_leave) or self._awaits_answer(now, picture, must_leave):
            return []
        recalled = task is Task.RETURN or flight.phase == FlightPhase.RETURNING
        homeward = self._mission.finish == "home" or (recalled and self._mission.finish == "land")
        kept, rest = self._goals.divide(flight.position[:2], picture.reach, route)
        intact = _is_intact(picture, grounded)
        if intact and self._goals.are_enough(kept, route) and (held.ends_home or not homeward):
            self._stuck_since = math.inf
            return []
        if not self._is_time_to_try(now, (route, homeward, intact, held.id)):
            return []
        start = (
            None
            if grounded
            else self._start(now, picture, kept if intact else _under_way(picture, kept))
        )
        goals = [goal for goal in (*kept, *rest) if all(node.goal != goal for node in start or ())]
        work = WorkAir(picture.reach.map, set(whole_route), unpacked(flight.done))
        builder = self._builder(picture, picture.taken, work)
        request = self._request(moment, picture, goals, homeward)
        way = builder.plan(start, request) if picture.can_ask else None
        way = way or (builder.escape(start) if start and must_leave else None)
        if way and not (
            intact and _goals_of(way) == self._goals.held and way.ends_home == held.ends_home
        ):
            number = max(self._sent.id, picture.pilot.answered_id, picture.pilot.asked_id) + 1
            self._sent, self._sent_at = replace(way, id=number), now
            self._goals.planned_for = whole_route
            return [self._sent]
        self._stuck_since = min(self._stuck_since, now)
        return self._explain(now, picture, request) if grounded and not way else []

    def _is_time_to_try(self, now: float, trying: tuple[object, ...]) -> bool:
        """Whether to plan: at once for a new problem, and ever less often for a failed one."""
        patience_s = min(max(now - self._stuck_since, 0) / 10 + RETRY_S, LONGEST_RETRY_S)
        if trying == self._tried and now - self._tried_at < patience_s:
            return False
        self._tried, self._tried_at = trying, now
        return True

    def _learn_lead(self, now: float, pilot: PilotStatus) -> None:
        """Adjusts how far ahead ways are planned, from how long the pilot's last answer took."""
        if self._sent_at == -math.inf or pilot.answered_id != self._sent.id:
            return
        lead_s = 2 * self._lead_s
        if pilot.way.id == self._sent.id:
            lead_s = max(0.8 * self._lead_s, now - self._sent_at + 0.3)
        # A way from the pad waits for its turn there, which says nothing of the radio.
        if not self._sent.from_pad:
            self._lead_s = min(max(lead_s, SHORTEST_LEAD_S), LONGEST_LEAD_S)
        self._sent_at = -math.inf

    def _awaits_answer(self, now: float, picture: Picture, must_leave: bool) -> bool:
        if self._sent_at > -math.inf and picture.pilot.asked_id == self._sent.id:
            return must_leave or not picture.in_the_way(self._sent.nodes)
        return now < self._sent_at + ANSWER_PATIENCE_S

    def _start(self, now: float, picture: Picture, kept: list[int]) -> list[WayNode]:
        nodes, trajectory = picture.pilot.way.nodes, picture.trajectory
        acceleration = self._performance.airframe.max_acceleration_m_s2
        start = through_goals(nodes, trajectory, now, kept) if kept else None
        return start or until_it_could_stop(nodes, trajectory, now, self._lead_s, acceleration)

    def _request(
        self, moment: Moment, picture: Picture, goals: list[int], homeward: bool
    ) -> WayRequest:
        budget_j = picture.reach.reserve.budget_j(moment.flight, moment.estimate)
        return WayRequest(
            goals=goals,
            careful=set(self._goals.misses),
            stands_at=picture.pilot.stands_at,
            home=moment.flight.home,
            homeward=homeward,
            budget_j=budget_j - self._performance.landing_j,
            per_metre_j=self._performance.worst_per_metre_j(math.hypot(*moment.estimate.wind)),
        )

    def _builder(
        self, picture: Picture, taken: list[PeerAir], work: WorkAir | None = None
    ) -> WayBuilder:
        airs = [peer.air for peer in taken]
        return WayBuilder(picture.reach.map, self._performance, airs, picture.parked, work)

    def _explain(self, now: float, picture: Picture, request: WayRequest) -> list[object]:
        """For a vehicle on the ground that found no way: tells the operator who holds the air.

        If there would be no way even in free air, the first goal is given up instead.
        """
        if picture.taken and now - self._stuck_since < TELL_AFTER_S:
            return []
        free = self._builder(picture, []).plan(None, request._replace(goals=request.goals[:1]))
        if free is None:
            picture.reach.give_up(request.goals[0])
            return []
        paths = (free.nodes, free.to_pad, free.from_pad[::-1])
        holders = [peer for path in paths for peer in picture.in_the_way(path)]
        silent = [peer for peer in holders if peer.vehicle not in picture.partners]
        if not holders or (self._told and not silent):
            return []
        holder = max(silent or holders, key=lambda peer: peer.left_s)
        name = self._mission.vehicles[holder.vehicle].id
        text = f"waits on the ground for air that {name} holds"
        if silent:
            text += (
                f", for at most {holder.left_s:.0f} s more. {name} is not heard; if you know that "
                f"it is on the ground, `down {name}` frees that air"
            )
        told, self._told = self._told, name if silent else "one that is heard"
        return [] if told == self._told else [Event(now, picture.reach.map.vehicle, "air", text)]


def _is_intact(picture: Picture, grounded: bool) -> bool:
    """Whether the held way is still good: not about to lapse, nor blocked by a zone or a peer."""
    way, vehicle_map = picture.pilot.way, picture.reach.map
    is_stale = way.zones != len(vehicle_map.site.zones) or picture.pilot.way_left_s < RENEW_BELOW_S
    if not way.nodes or is_stale:
        return False
    if way.nodes[-1].point[:2] != vehicle_map.pad and is_occupied(
        vehicle_map, way.nodes[-1].point, picture.parked
    ):
        return False
    if picture.in_the_way(way.to_pad) or (grounded and picture.in_the_way(way.from_pad[::-1])):
        return False
    return not picture.in_the_way(way.nodes, only_forced=True)


def _under_way(picture: Picture, kept: list[int]) -> list[int]:
    """The stretch that the vehicle is on and the next goal, if it can still finish them although
    its way is no longer intact. Otherwise empty."""
    nodes, goals = picture.pilot.way.nodes, kept[:2]
    if not goals or len(nodes) < 2 or goals[0] not in (nodes[0].stretch, nodes[1].stretch):
        return []
    ahead = nodes[: 1 + max(n for n, node in enumerate(nodes) if node.goal in goals)]
    site = picture.reach.map.site
    is_open = all(site.highest.space.clear(a.point[:2], b.point[:2]) for a, b in pairwise(ahead))
    is_open &= all(map(picture.reach.map.aim, goals)) and not picture.must_leave()
    return goals if is_open and not picture.in_the_way(ahead, way_down=False) else []


def _goals_of(way: PlannedWay) -> list[int]:
    return [node.goal for node in way.nodes if node.goal != NO_GOAL]
