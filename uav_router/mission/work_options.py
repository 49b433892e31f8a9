"""Applies `--spacing` and `--height`, and chooses the bearing of surveys that state none."""

import math
from dataclasses import replace

import numpy as np

from uav_router.errors import InputError
from uav_router.files.wording import quoted
from uav_router.mission.bearing import best_bearing
from uav_router.mission.draft import Draft
from uav_router.mission.model import Mission
from uav_router.mission.places import CLOSEST_M, HIGHEST_M


def check_work_options(spacing_m: float | None, height_m: float | None) -> None:
    for flag, value in (("--spacing", spacing_m), ("--height", height_m)):
        if value is not None and not CLOSEST_M <= value <= HIGHEST_M:
            raise InputError(
                f"{flag} must be from {CLOSEST_M} to {HIGHEST_M:,} metres, not {value}"
            )


def apply_work_options(draft: Draft, height_m: float | None) -> None:
    """Gives the draft's spacing to every survey, and `height_m` to every goal without a height."""
    if draft.spacing_m and not any(site.survey for site in draft.sites):
        raise InputError(
            f"{draft.file}: --spacing is for a survey, or a file that holds only polygons, and "
            "this has other goals; remove it"
        )
    for number, site in enumerate(draft.sites):
        if site.survey and draft.spacing_m:
            site = replace(site, spacing=draft.spacing_m)
        if site.height is None and not site.frame:
            site = replace(site, height=height_m)
        elif height_m:
            draft.note("--height is not applied to goals that have a height of their own")
        draft.sites[number] = site


def with_bearings(mission: Mission, draft: Draft) -> Mission:
    """The mission with an `angle` chosen for each survey that states none.

    The lines must be fixed before take-off, so the wind under `simulation` serves as the forecast.
    """
    goals, wind = list(mission.goals), _forecast(mission)
    for number, goal in enumerate(goals):
        if goal.survey and goal.angle is None:
            angle = best_bearing(mission, goal, wind)
            goals[number] = goal.model_copy(update={"angle": angle})
            air = f"the mission's wind of {math.hypot(*wind):.2g} m/s" if any(wind) else "still air"
            draft.note(f"the lines of {quoted(goal.id)} run at {angle:g} degrees, chosen for {air}")
    return mission.model_copy(update={"goals": tuple(goals)})


def _forecast(mission: Mission) -> tuple[float, float]:
    wind = mission.simulation.wind
    if wind.pattern or mission.tuning.wind_source == "none":
        return 0.0, 0.0
    if wind.samples:
        _, east, north = np.mean(wind.samples, axis=0).tolist()
        return east, north
    from_rad = math.radians(wind.from_deg)
    return -wind.speed * math.sin(from_rad), -wind.speed * math.cos(from_rad)
