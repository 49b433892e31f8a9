"""What to tell an operator whose batteries did not last for the whole mission."""

from functools import lru_cache
from typing import Any

from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.mission.model import ByIdentity, Mission
from uav_router.mission.work import goal_number, parts_of
from uav_router.onboard.messages import NO_ESTIMATE
from uav_router.onboard.reserve import ReserveGuard
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import unreachable_goals
from uav_router.report.run import Run
from uav_router.team.flights.batteries_needed import batteries_needed
from uav_router.team.messages import Heartbeat

MOST_POINTS = 1500  # for more, the estimate would take minutes
IN_HAND = 0.97  # the share of a battery's budget to plan with; the rest is for waits and wind


def battery_advice(run: Run) -> str:
    """A sentence on how many batteries are needed; empty unless a low battery left goals undone."""
    mission = run.mission
    if not any("battery" in (goal.reason or "") for goal in run.goals_left):
        return ""
    if mission.finish != "home" or sum(goal.is_a_point for goal in mission.goals) > MOST_POINTS:
        return ""
    count, beyond = _needed(ByIdentity(mission))
    if count > max(vehicle.batteries for vehicle in mission.vehicles):
        but = f" for all but {beyond:,} of the goals, which it finds no flight for" * bool(beyond)
        return (
            f"By the model, {count} batteries for each vehicle would do{but}: --batteries {count}."
        )
    return f"By the model, more batteries would not reach {beyond:,} of the goals." * bool(beyond)


@lru_cache(maxsize=1)
def _needed(key: ByIdentity) -> tuple[int, int]:
    """The batteries that each vehicle needs, and how many goals no number of them would reach."""
    mission = key.mission
    parts = sorted(set(range(len(parts_of(mission)))) - unreachable_goals(mission).keys())
    states = {vehicle: _on_its_pad(mission, vehicle) for vehicle in range(len(mission.vehicles))}
    count, left = batteries_needed(mission, states, parts)
    return count, len({goal_number(mission, part) for part in left})


def _on_its_pad(mission: Mission, vehicle: int) -> Heartbeat:
    vehicle_map, calm = VehicleMap(mission, vehicle), (0.0, 0.0)
    guard = ReserveGuard(mission, vehicle, vehicle_map, Performance(mission, vehicle))
    budget_j = IN_HAND * guard.fresh_budget_j(NO_ESTIMATE)
    blank: dict[str, Any] = {
        **dict.fromkeys(("mission", "boot", "count", "round", "elapsed_s", "level", "due_s"), 0),
        **dict.fromkeys(("armed", "airborne", "settled", "wind_known"), False),
        **dict.fromkeys(("velocity", "wind", "mean_wind"), calm),
        **dict.fromkeys(("done", "covered", "blocked", "refused"), b""),
        **dict.fromkeys(("route", "hears", "edits"), ()),
    }
    return Heartbeat(
        **blank,
        sender=vehicle,
        started=True,
        standby="",
        position=vehicle_map.pad,
        home=vehicle_map.pad,
        budget_j=budget_j,
        fresh_budget_j=budget_j,
    )
