"""The results of lines and surveys. Vehicles report stretches, which are combined here by goal."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import shapely

from uav_router.mission.model import Mission
from uav_router.mission.places import Stretch
from uav_router.mission.sweeps import uncovered
from uav_router.mission.work import parts_of, wanted_cover
from uav_router.report.run import GoalResult, GoalVisit, Run, StretchResult


def stretch_results(mission: Mission, visits: Sequence[GoalVisit]) -> tuple[StretchResult, ...]:
    """Who first flew each stretch, and when. `visits` are in order of time, with part numbers."""
    first = {visit.goal: (visit.vehicle, visit.t) for visit in reversed(visits)}
    stretches = [(n, part) for n, part in enumerate(parts_of(mission)) if isinstance(part, Stretch)]
    return tuple(
        StretchResult(stretch.goal, number, stretch.line or (), *first.get(number, (None, None)))
        for number, stretch in sorted(
            stretches, key=lambda entry: (entry[1].strand, entry[1].place)
        )
    )


def visits_of_goals(
    visits: Sequence[GoalVisit], stretches: Sequence[StretchResult]
) -> tuple[GoalVisit, ...]:
    """Replaces the visits to stretches by one visit for each line or survey that was wholly flown.

    That visit has the time and the vehicle of the last stretch to be flown.
    """
    numbers = {stretch.number for stretch in stretches}
    found = [visit for visit in visits if visit.goal not in numbers]
    for goal, own in _by_goal(stretches).items():
        flown = [
            GoalVisit(s.t, s.vehicle, goal)
            for s in own
            if s.t is not None and s.vehicle is not None
        ]
        found += [max(flown)] if len(flown) == len(own) else []
    return tuple(sorted(found, key=lambda visit: visit.t))


def with_shares(
    mission: Mission, goals: Sequence[GoalResult], stretches: Sequence[StretchResult]
) -> tuple[GoalResult, ...]:
    """The goals' results, with `flown` and `covered` filled in for lines and surveys."""
    results, parts = list(goals), parts_of(mission)
    for number, own in _by_goal(stretches).items():
        lengths = [getattr(parts[stretch.number], "length_m", 0.0) for stretch in own]
        left_m = sum(m for m, stretch in zip(lengths, own, strict=True) if stretch.t is None)
        flown = min(round(1 - left_m / sum(lengths), 4), 0.9999) if left_m else 1.0
        results[number] = replace(results[number], flown=flown)
        if mission.goals[number].survey:
            wanted_m2 = wanted_cover(mission, mission.goals[number]).area
            covered = 1 - left_uncovered(mission, number, own).area / wanted_m2 if wanted_m2 else 0
            results[number] = replace(results[number], covered=round(covered, 4))
    return tuple(results)


def left_uncovered(
    mission: Mission, number: int, stretches: Sequence[StretchResult]
) -> shapely.Geometry:
    """The part of a survey that is more than half a spacing from every stretch that was flown."""
    survey = mission.goals[number]
    flown = [s.line for s in stretches if s.goal == number and s.t is not None]
    lines = shapely.line_merge(shapely.MultiLineString([[p[:2] for p in line] for line in flown]))
    return uncovered(
        wanted_cover(mission, survey), list(shapely.get_parts(lines)), survey.spacing or 0
    )


def how_much(goal: GoalResult) -> str:
    """Text such as "87.5% flown". It is rounded down, so that 100% means all."""
    text = f"{math.floor(1000 * (goal.flown or 0) + 1e-6) / 10:g}% flown"
    if goal.covered is None:
        return text
    return f"{text}, which covers {math.floor(1000 * goal.covered + 1e-6) / 10:g}% of the polygon"


def metres_flown(run: Run, vehicle: int) -> float:
    lines = (stretch.line for stretch in run.stretches if stretch.vehicle == vehicle)
    return sum(math.dist(a, b) for line in lines for a, b in pairwise(line))


def _by_goal(stretches: Sequence[StretchResult]) -> dict[int, list[StretchResult]]:
    grouped = defaultdict(list)
    for stretch in stretches:
        grouped[stretch.goal].append(stretch)
    return grouped
