"""The dispatcher's decisions, in words for the operator."""

import math

from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.model import Mission
from uav_router.planning.obstacle_map import obstacle_map_of
from uav_router.planning.performance import Performance
from uav_router.team.goal_set import unpacked
from uav_router.team.ledger import Ledger
from uav_router.team.messages import Heartbeat


def why_left(
    mission: Mission, ledger: Ledger, goals: list[int], states: list[Heartbeat]
) -> dict[str, list[int]]:
    """The goals that nobody takes, by reason."""
    obstacle_map = obstacle_map_of(mission, ledger.edits)
    blocked = [unpacked(state.blocked) for state in states]
    able = [mask for mask, state in zip(blocked, states, strict=True) if state.available]
    stormy = any(
        state.wind_known and math.hypot(*state.wind) > mission.airframe(state.sender).max_wind_m_s
        for state in states
    )
    reasons: dict[str, list[int]] = {}
    for goal in goals:
        aim = obstacle_map.aim((ledger.goals[goal].x, ledger.goals[goal].y))
        if isinstance(aim, str):
            reason = aim
        elif all(mask >> goal & 1 for mask in blocked):
            reason = "no remaining vehicle has a clear way to it, or could hold its position there"
        elif stormy:
            reason = "the wind is beyond the airframe's limit"
        elif any(not mask >> goal & 1 for mask in able):
            reason = "no remaining vehicle has the battery to visit it and keep its reserve"
        else:
            reason = "every vehicle that could reach it is out of battery or out of service"
        reasons.setdefault(reason, []).append(goal)
    return reasons


def why_idle(mission: Mission, vehicle: int, could_reach_more: bool) -> str:
    if could_reach_more:
        return "its battery allows none of the goals that the others leave"
    if mission.strategy != "tour":
        return "the division gave it no goal"
    if mission.objective == "time":
        return "flying it would not end the mission sooner"
    performance = Performance(mission, vehicle)
    reason = "the others visit all goals on less energy without it"
    overhead_kj = (performance.launch_j + performance.landing_j) / 1000
    if not overhead_kj:
        return reason
    return f"{reason}; its take-off and landing alone would take {overhead_kj:.1f} kJ (modelled)"


def why_not_ready(
    mission: Mission,
    vehicle: int,
    edits: tuple[Edit, ...],
    beats: dict[int, Heartbeat],
    strangers: list[int],
) -> str:
    """Empty if every peer is heard, and holds the same mission and the same pads."""
    pads = [edit for edit in edits if edit.kind == EditKind.PAD]
    for peer, other in enumerate(mission.vehicles):
        if peer in strangers:
            return f"{other.id} holds a different mission; copy the same file to every vehicle"
        if peer == vehicle:
            continue
        if peer not in beats:
            return f"{other.id} is not heard; switch it on, or take it out of the mission"
        if vehicle not in beats[peer].hears:
            return f"{other.id} does not hear this vehicle; check the network"
        if [edit for edit in beats[peer].edits if edit.kind == EditKind.PAD] != pads:
            return f"{other.id} does not know yet where every vehicle stands; try again"
    return ""
