"""The planner: decides what the vehicle does next, and hands the pilot the trajectory for it."""

from uav_router.onboard.planner.machine import Planner

__all__ = ["Planner"]
