"""The pilot: the only node that talks to the autopilot. It takes off, flies and lands the vehicle
in air that it holds, and keeps it safe even if every other node is dead."""

from uav_router.onboard.pilot.machine import Pilot

__all__ = ["Pilot"]
