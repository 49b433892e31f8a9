"""The dispatcher's decisions, in words for the operator."""

from uav_router.files.wording import listed
from uav_router.mission.edit import Edit, EditKind, declared_down
from uav_router.mission.model import Mission
from uav_router.onboard.messages import SHORT_OF_BATTERY
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import Aim, site_map_of
from uav_router.team.goal_set import unpacked
from uav_router.team.ledger import Ledger
from uav_router.team.messages import Heartbeat

NO_WAY = "has no clear way to it, or could not hold its position there"
NO_AIR = "does not hear enough of the team to be granted the air"


def why_left(
    mission: Mission, ledger: Ledger, goals: list[int], states: list[Heartbeat], otherwise: str
) -> dict[str, list[int]]:
    """The goals that nobody takes, grouped by the reason.

    `otherwise` is the reason to give for a vehicle that is available and can reach the goal.
    """
    site = site_map_of(mission, ledger.edits)
    states = sorted(states, key=lambda state: state.sender)
    masks = [(unpacked(state.blocked), unpacked(state.refused)) for state in states]
    reasons: dict[str, list[int]] = {}
    for goal in goals:
        if isinstance(reason := site.aim(ledger.goals[goal]), Aim):
            causes: dict[str, list[str]] = {}
            for state, (blocked, refused) in zip(states, masks, strict=True):
                cause = state.standby or otherwise
                if blocked >> goal & 1 and cause in (SHORT_OF_BATTERY, otherwise):
                    cause = NO_AIR if refused >> goal & 1 else NO_WAY
                causes.setdefault(cause, []).append(mission.vehicles[state.sender].id)
            reason = _in_words(causes)
        reasons.setdefault(reason, []).append(goal)
    return reasons


def _in_words(causes: dict[str, list[str]]) -> str:
    if list(causes) == [SHORT_OF_BATTERY]:
        return "no remaining vehicle has the battery to visit it and keep its reserve"
    if list(causes) == [NO_WAY]:
        return "no remaining vehicle has a clear way to it, or could hold its position there"
    parts = (f"{'each of ' * (len(ids) > 1)}{listed(ids)} {cause}" for cause, ids in causes.items())
    return "; ".join(parts)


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
    """Why the team cannot start; empty if all peers are heard, with the same mission and pads."""
    pads = [edit for edit in edits if edit.kind == EditKind.PAD]
    for peer, other in enumerate(mission.vehicles):
        if peer in strangers:
            return f"{other.id} holds a different mission; copy the same file to every vehicle"
        if peer == vehicle or peer in declared_down(mission, edits):
            continue
        if peer not in beats:
            remedy = "switch it on, declare it `down`, or take it out of the mission"
            return f"{other.id} is not heard; {remedy}"
        if vehicle not in beats[peer].hears:
            return f"{other.id} does not hear this vehicle; check the network"
        if [edit for edit in beats[peer].edits if edit.kind == EditKind.PAD] != pads:
            return f"{other.id} does not know yet where every vehicle stands; try again"
    return ""
