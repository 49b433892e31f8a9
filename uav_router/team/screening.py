"""What a message from the radio must satisfy before anything acts on it."""

import math

from uav_router.mission.edit import MAX_EDITS, MAX_VALUE, Edit, EditKind, edit_key, flaw_in
from uav_router.mission.model import Mission
from uav_router.team.goal_set import mask_of, unpacked
from uav_router.team.ledger import Ledger
from uav_router.team.messages import Heartbeat

MAX_COUNTER = 2**31
MAX_WIND_M_S = 1000.0
MAX_BUDGET_J = 1e12
MAX_TEXT = 1000


def is_sound(beat: Heartbeat, mission: Mission, ledger: Ledger) -> bool:
    """Whether the heartbeat names only vehicles and goals that exist, and its numbers are sane."""
    fleet = len(mission.vehicles)
    # `not x < limit` is also true of NaN.
    if not (
        0 <= beat.sender < fleet
        and 0 <= beat.round < MAX_COUNTER
        and math.hypot(*beat.position, beat.level, *beat.velocity, *beat.home) < 10 * MAX_VALUE
        and math.hypot(*beat.wind, *beat.mean_wind) < MAX_WIND_M_S
        and math.hypot(beat.budget_j, beat.elapsed_s, beat.due_s, beat.fresh_budget_j)
        < MAX_BUDGET_J
        and 0 <= beat.spares < mission.vehicles[beat.sender].batteries
        and len(beat.standby) <= MAX_TEXT
        and (not beat.hears or 0 <= min(beat.hears) <= max(beat.hears) < fleet)
    ):
        return False
    known = ledger.known
    if beat.edits and beat.edits != ledger.edits:
        if not all(edit in ledger.edits or _is_sound_edit(edit, mission) for edit in beat.edits):
            return False
        known |= mask_of(edit.key for edit in beat.edits if edit.kind == EditKind.ADD_GOAL)
    if beat.route and not 0 <= min(beat.route) <= max(beat.route) < known.bit_length():
        return False
    named = unpacked(beat.done) | unpacked(beat.covered) | unpacked(beat.blocked)
    if beat.edits:  # keys of other edits leave gaps among the goals' numbers
        named |= mask_of(beat.route)
    return not named & ~known


def _is_sound_edit(edit: Edit, mission: Mission) -> bool:
    fleet = len(mission.vehicles)
    if not 0 <= edit.author < fleet or flaw_in(edit):
        return False
    first = edit_key(mission, edit.author, 0)
    return edit.key in range(first, edit_key(mission, edit.author, MAX_EDITS), fleet)
