"""The data that the report's script replays: the run, thinned to what a screen can show."""

import colorsys
import math
from typing import Any

import numpy as np
import shapely

from uav_router.airspace.standing import standing_of
from uav_router.airspace.volumes import spacing_of
from uav_router.mission.edit import EditKind, goals_after, obstacle_of
from uav_router.mission.levels import cruise_level, height_over_ground, why_no_own_levels
from uav_router.report import tracks
from uav_router.report.lines import how_much, left_uncovered
from uav_router.report.run import Run

_CHART_POINTS = 600
_TRACK_TOLERANCE_M = 0.05
_TRACK_RESOLUTION = 10_000  # on a large field, the tolerance is the track's extent over this
_PALETTE = (
    *("#2a7de1", "#f08019", "#12a074", "#c850c0", "#c9a100"),
    *("#17b3cf", "#7d5ce0", "#a5683a", "#7cb51b", "#ee6f92"),
)


def colour(vehicle: int) -> str:
    if vehicle < len(_PALETTE):
        return _PALETTE[vehicle]
    hue = vehicle * 0.381966 % 1  # the golden angle keeps neighbours apart
    rgb = colorsys.hls_to_rgb(hue, 0.38 + 0.22 * (vehicle % 2), 0.55)
    return "#" + "".join(f"{round(255 * part):02x}" for part in rgb)


def replay_data(run: Run) -> dict[str, Any]:
    """The data as JSON values. Goals and vehicles are referred to by index; unknowns are null."""
    mission = run.mission
    end_s = max(run.duration_s, 0.1)
    times = np.linspace(0, end_s, min(_CHART_POINTS, math.ceil(end_s * 10)) + 1)
    place = {goal.number: i for i, goal in enumerate(run.goals)}
    index = {vehicle.id: i for i, vehicle in enumerate(run.vehicles)}
    goals, _ = goals_after(mission, [entry.edit for entry in run.edits])
    heights = {n: height_over_ground(mission, goal) for n, goal in goals.items()}
    true_wind = np.full((len(times), 2), np.nan)
    for track in run.tracks:
        felt = _at(times, track, track[:, [tracks.WIND_EAST, tracks.WIND_NORTH]])
        true_wind = np.where(np.isnan(true_wind), felt, true_wind)
    return {
        "duration": end_s,
        "step": times[1],
        "orderedRoutes": mission.strategy == "tour",
        "reserve": mission.reserve,
        "area": mission.area,
        "obstacles": _obstacles(run),
        "wind": {"east": _listed(true_wind[:, 0], 2), "north": _listed(true_wind[:, 1], 2)},
        "vehicles": [_vehicle(run, vehicle, times) for vehicle in range(len(run.vehicles))],
        "goals": [
            {
                "id": goal.id,
                "x": round(goal.x, 2),
                "y": round(goal.y, 2),
                "height": heights.get(goal.number),
                "by": None if goal.visited_by is None else index[goal.visited_by],
                "at": goal.at_s,
                "reason": goal.reason,
                "added": goal.added_at_s,
                "cancelled": goal.cancelled_at_s,
                "share": None if goal.flown is None else how_much(goal),
            }
            for goal in run.goals
        ],
        "lines": _lines(run),
        "hilly": mission.ground is not None,
        "air": _air(run),
        "routes": [[t, vehicle, [place[g] for g in route]] for t, vehicle, route in run.routes],
    }


def _obstacles(run: Run) -> list[dict[str, Any]]:
    shapes = [obstacle.model_dump(exclude_none=True) for obstacle in run.mission.obstacles]
    for t, edit, _ in run.edits:
        if edit.kind == EditKind.KEEP_OUT:
            shapes.append({**obstacle_of(edit).model_dump(exclude_none=True), "added": t})
    return shapes


def _lines(run: Run) -> dict[str, Any]:
    """The stretches, each survey's polygon and what was left uncovered of it, and the photos."""
    surveys = {n: goal for n, goal in enumerate(run.mission.goals) if goal.survey}
    gaps = (left_uncovered(run.mission, number, run.stretches) for number in surveys)
    return {
        "stretches": [
            {"line": [point[:2] for point in s.line], "by": s.vehicle, "at": s.t, "goal": s.goal}
            for s in run.stretches
        ],
        "fields": [[goal.survey, *(goal.holes or ())] for goal in surveys.values()],
        "gaps": [
            [shapely.get_coordinates(ring).round(2).tolist() for ring in shapely.get_rings(part)]
            for gap in gaps
            for part in shapely.get_parts(gap.simplify(0.1))
            if part.area > 1
        ],
        "photos": [
            [p.t, p.vehicle, round(p.position[0], 1), round(p.position[1], 1)] for p in run.photos
        ],
    }


def _air(run: Run) -> dict[str, Any]:
    """The claims that were held, and the columns among the standing grants."""
    spacing, columns = spacing_of(run.mission), None
    if spacing.level_m and run.mission.area and not why_no_own_levels(run.mission):
        columns = standing_of(run.mission, [entry.edit for entry in run.edits]).columns
    own = (
        [*enumerate(columns.pads), *columns.spares.items()] if columns and columns.radius_m else []
    )
    return {
        "width": spacing.level_m,
        "standing": columns is not None,
        "columns": own,
        "held": [held._asdict() for held in run.air],
    }


def _vehicle(run: Run, vehicle: int, times: np.ndarray) -> dict[str, Any]:
    track, result, planned = run.tracks[vehicle], run.vehicles[vehicle], run.mission.vehicles
    pads = [e.values for _, e, _ in run.edits if (e.kind, e.author) == (EditKind.PAD, vehicle)]
    path = thinned(track[:, : tracks.Z + 1])
    state, belief = _at(times, track, track), _at(times, track, run.beliefs[vehicle])
    belief[~tracks.flying(state), :2] = np.nan  # no wind estimate unless in flight
    return {
        "id": result.id,
        "colour": colour(vehicle),
        "pad": pads[-1] if pads else (planned[vehicle].x, planned[vehicle].y),
        "lost": result.lost_at_s,
        "path": {name: _listed(path[:, i], 2) for i, name in enumerate("txyz")},
        "speed": _listed(np.hypot(state[:, tracks.VX], state[:, tracks.VY]), 1),
        "height": _listed(state[:, tracks.Z], 1),
        "ground": _listed(tracks.ground_under(run.mission, state), 1),
        "level": cruise_level(run.mission, vehicle),
        "used": _listed(state[:, tracks.USED], 1),
        "battery": _listed(state[:, tracks.BATTERY], 4),
        "wind": {"east": _listed(belief[:, 0], 2), "north": _listed(belief[:, 1], 2)},
        "predicted": _listed(belief[:, 2], 1),
        "energy": result.energy_j,
    }


def thinned(path: np.ndarray) -> np.ndarray:
    """The rows (t, x, y, z) needed to recover all the others by linear interpolation in time.

    Douglas-Peucker, with the error taken at equal times, so that a hover is kept as well as a turn.
    """
    if len(path) < 3:
        return path
    tolerance_m = max(_TRACK_TOLERANCE_M, np.ptp(path[:, 1:], axis=0).max() / _TRACK_RESOLUTION)
    keep = np.zeros(len(path), dtype=bool)
    keep[[0, -1]] = True
    while True:
        kept = np.flatnonzero(keep)
        error = (
            sum(
                (np.interp(path[:, 0], path[kept, 0], path[kept, axis]) - path[:, axis]) ** 2
                for axis in (1, 2, 3)
            )
            * ~keep
        )
        span = np.cumsum(keep) - 1
        worst = (error == np.maximum.reduceat(error, kept)[span]) & (error > tolerance_m**2)
        if not worst.any():
            return path[keep]
        keep |= worst


def _at(times: np.ndarray, track: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The latest row of `values` at each time; NaN where the track has not begun, or has ended."""
    picked = np.full((len(times), values.shape[1]), np.nan)
    if len(track):
        rows = np.searchsorted(track[:, tracks.T], times + 1e-3, side="right") - 1
        within = (rows >= 0) & (times <= track[-1, tracks.T] + 0.5)
        picked[within] = values[rows[within]]
    return picked


def _listed(values: np.ndarray, decimals: int) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.round(decimals).tolist()]
