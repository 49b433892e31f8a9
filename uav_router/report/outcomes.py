"""What became of each goal and each vehicle, and why."""

import math
from collections.abc import Sequence

import numpy as np

from uav_router.mission.edit import EditKind, goal_of
from uav_router.mission.model import Mission
from uav_router.mission.places import Goal
from uav_router.report import tracks
from uav_router.report.run import (
    GoalResult,
    GoalVisit,
    RunEvent,
    StretchResult,
    TimedEdit,
    VehicleResult,
)

_LAST_WORDS_S = 1.0  # samples in transit may arrive this long after a vehicle is declared lost


def goal_results(
    mission: Mission,
    visits: Sequence[GoalVisit],
    stretches: Sequence[StretchResult],
    events: Sequence[RunEvent],
    edits: Sequence[TimedEdit],
    seen: dict[int, Goal],
    interrupted: bool,
) -> tuple[GoalResult, ...]:
    """A result for each goal, added ones included.

    `seen` has added goals as their visit messages describe them, in case the recorder missed the
    edit that added one.
    """
    goals = dict(enumerate(mission.goals))
    added_at_s: dict[int, float] = {}
    cancelled_at_s: dict[str, float] = {}
    for t, edit, _ in edits:
        if edit.kind == EditKind.ADD_GOAL:
            goals[edit.key] = goal_of(edit)
            added_at_s[edit.key] = t
        elif edit.kind == EditKind.CANCEL_GOAL:
            cancelled_at_s.setdefault(edit.name, t)
    first = {visit.goal: visit for visit in reversed(visits)}
    for number in sorted(first.keys() - goals.keys()):
        goals[number] = seen[number]
        added_at_s[number] = first[number].t

    left = [n for n, goal in goals.items() if n not in first and goal.id not in cancelled_at_s]
    reasons = _reasons(mission, events) if left else {}
    otherwise = "the run was interrupted" if interrupted else "no vehicle was left to fly to it"
    of_stretches: dict[int, dict[str, None]] = {}
    for stretch in (stretch for stretch in stretches if stretch.t is None):
        of_stretches.setdefault(stretch.goal, {})[reasons.get(stretch.number, otherwise)] = None
    reasons |= {goal: "; elsewhere ".join(texts) for goal, texts in of_stretches.items()}

    results = []
    for name, (number, goal) in zip(_distinct(goals), goals.items(), strict=True):
        outcome: dict = {"reason": reasons.get(number, otherwise)}
        if visit := first.get(number):
            outcome = {"visited_by": mission.vehicles[visit.vehicle].id, "at_s": visit.t}
        elif goal.id in cancelled_at_s:
            outcome = {"reason": "cancelled", "cancelled_at_s": cancelled_at_s[goal.id]}
        results.append(
            GoalResult(name, number, goal.x, goal.y, added_at_s=added_at_s.get(number), **outcome)
        )
    return tuple(results)


def _reasons(mission: Mission, events: Sequence[RunEvent]) -> dict[int, str]:
    from uav_router.planning.site_map import (
        unreachable_goals,  # most runs never need the geometry
    )

    given = {goal: e.text for e in events if e.kind == "unvisited" for goal in e.goals}
    return given | unreachable_goals(mission)


def _distinct(goals: dict[int, Goal]) -> list[str]:
    """The goals' ids, with repeats numbered, as in `extra (2)`.

    The two halves of a split team can each add a goal with the same id.
    """
    names: dict[str, None] = {}
    for goal in goals.values():
        name, copy = goal.id, 1
        while name in names:
            copy += 1
            name = f"{goal.id} ({copy})"
        names[name] = None
    return list(names)


def lost_at_s(vehicle: int, track: np.ndarray, events: Sequence[RunEvent]) -> float | None:
    """When the vehicle was lost, unless it was heard from again."""
    last_heard_s = track[-1, tracks.T] if len(track) else 0.0
    for event in events:
        if (event.kind, event.vehicle) == ("lost", vehicle) and (
            last_heard_s <= event.t + _LAST_WORDS_S
        ):
            return event.t
    return None


def vehicle_result(
    mission: Mission,
    vehicle: int,
    track: np.ndarray,
    visits: Sequence[GoalVisit],
    events: Sequence[RunEvent],
    *,
    lost_s: float | None,
    interrupted: bool,
    radio_bytes: int | None,
) -> VehicleResult:
    visit_count = sum(visit.vehicle == vehicle for visit in visits)
    idle = [e.text for e in events if (e.kind, e.vehicle) == ("idle", vehicle)]
    if tracks.flying(track).any() or visit_count:
        stayed_on_pad = None
    elif lost_s is not None:
        stayed_on_pad = "it was lost before take-off"
    elif idle:
        stayed_on_pad = idle[-1]
    elif not len(track):
        stayed_on_pad = "it was never heard from"
    else:
        stayed_on_pad = "the run was interrupted" if interrupted else "it was given no goals"
    battery = float(track[-1, tracks.BATTERY]) if len(track) else math.nan
    return VehicleResult(
        id=mission.vehicles[vehicle].id,
        energy_j=round(float(track[-1, tracks.USED]), 3) if len(track) else 0.0,
        distance_m=round(tracks.distance_m(track), 3),
        flight_s=round(tracks.flight_time_s(track), 3),
        visits=visit_count,
        battery_left=round(battery, 5) if math.isfinite(battery) else None,
        stayed_on_pad=stayed_on_pad,
        lost_at_s=lost_s,
        radio_bytes=radio_bytes,
        crashed_at_s=next((e.t for e in events if (e.kind, e.vehicle) == ("crash", vehicle)), None),
    )
