"""Checks lines and photos on a run's true tracks, without using the pilot's geometry code."""

import math
from itertools import pairwise

import numpy as np

from uav_router.report.run import Run, StretchResult
from uav_router.report.tracks import VX, VY, T, X, Z

SPEED_SLACK_M_S = 1.0


def gaps(run: Run) -> list[str]:
    """Stretches that count as flown though the track does not show it, and missing photos."""
    # The vehicle follows the drift of its position error, which adds to its true speed.
    found, slack_m_s = [], SPEED_SLACK_M_S + 1.5 * run.mission.simulation.position_noise
    for stretch in run.stretches:
        if stretch.vehicle is None or stretch.t is None:
            continue
        goal, track = run.mission.goals[stretch.goal], run.tracks[stretch.vehicle]
        places = places_on(run, stretch)
        track = track[track[:, T] <= stretch.t + 0.2]
        if goal.speed:
            track = track[np.hypot(track[:, VX], track[:, VY]) <= goal.speed + slack_m_s]
        if (off_m := distances_to_track(places, track).max()) > run.mission.goal_radius + 0.05:
            found.append(
                f"stretch {stretch.number} counts as flown, but is {off_m:.2f} m from the track"
            )
        if goal.photo_every and _is_among_flown(run, stretch):
            allowed_m = 0.5 * goal.photo_every + 2 * run.mission.goal_radius + 1
            if (off_m := _from_photos(run, stretch.goal, places)) > allowed_m:
                found.append(f"stretch {stretch.number} is {off_m:.1f} m from the nearest photo")
    for result in run.goals[: len(run.mission.goals)]:
        goal = run.mission.goals[result.number]
        if goal.photo and result.visited_by and all(p.goal != result.number for p in run.photos):
            found.append(f"{goal.id} is visited without its photo")
    return found


def distances_to_track(places: np.ndarray, track: np.ndarray) -> np.ndarray:
    """The distance from each place to the track, taken as straight between its samples."""
    a, b = track[:-1, X : Z + 1], track[1:, X : Z + 1]
    reach_m = np.ptp(places, axis=0).sum() + 20
    near = (np.diff(track[:, T]) < 0.5) & (np.linalg.norm(a - places[0], axis=1) < reach_m)
    a, along = a[near], (b - a)[near]
    offsets = places[:, None] - a
    shares = ((offsets * along).sum(axis=2) / np.maximum((along**2).sum(axis=1), 1e-12)).clip(0, 1)
    off_m = np.linalg.norm(offsets - shares[..., None] * along, axis=2)
    return off_m.min(axis=1, initial=math.inf)


def places_on(run: Run, stretch: StretchResult) -> np.ndarray:
    """Points along the stretch, at most 2 m apart, with heights above the ground at the origin."""
    pieces = (
        np.linspace(a, b, math.ceil(math.dist(a, b) / 2) + 1) for a, b in pairwise(stretch.line)
    )
    places = np.concatenate(list(pieces))
    if run.mission.goals[stretch.goal].frame != "origin":
        places[:, 2] += [run.mission.ground_at(x, y) for x, y in places[:, :2].tolist()]
    return places


def _is_among_flown(run: Run, stretch: StretchResult) -> bool:
    """Whether all stretches of this stretch's goal were flown.

    If not, the photo nearest to it may belong to a stretch that was left, and so be missing.
    """
    return all(other.t is not None for other in run.stretches if other.goal == stretch.goal)


def _from_photos(run: Run, goal: int, places: np.ndarray) -> float:
    photos = np.array([photo.position for photo in run.photos if photo.goal == goal]).reshape(-1, 3)
    return np.linalg.norm(places[:, None] - photos, axis=2).min(axis=1, initial=math.inf).max()
