"""The pilot: the only part that talks to the autopilot. It is safe with every other node dead."""

from uav_router.onboard.pilot.machine import Pilot

__all__ = ["Pilot"]
