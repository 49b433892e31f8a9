"""Waiting on the pad for a fresh battery, which the goal dispatcher has asked for."""

from uav_router.mission.edit import batteries_asked
from uav_router.onboard.link import Link
from uav_router.onboard.messages import FlightPhase
from uav_router.onboard.pilot.energy_meter import EnergyMeter
from uav_router.onboard.pilot.state import PilotState

NOTICED_S = 2.0  # for the other nodes to learn of the new charge, before it takes goals again


class BatteryChange:
    def __init__(self, link: Link, meter: EnergyMeter) -> None:
        self._link, self._meter = link, meter
        self._asked = self._edits = 0
        self._since: float | None = None

    def check(self, state: PilotState) -> None:
        """One tick: notices a new request for a battery, and waits for the change.

        A request that is first seen before the start, or while armed, counts as already met.
        """
        if len(state.map.edits) != self._edits:
            asked, self._edits = (
                batteries_asked(state.map.edits, state.vehicle),
                len(state.map.edits),
            )
            if asked > self._asked and state.started and not state.telemetry.armed:
                state.spent_battery = state.battery
            self._asked = asked
        if state.spent_battery is None or state.phase != FlightPhase.GROUNDED:
            self._since = None
        elif self._since is None:
            self._since, count = state.now, state.mission.vehicles[state.vehicle].batteries
            state.say(
                "battery",
                f"waits on its pad for battery {self._asked + 1} of {count}. After the change, "
                "give `start` if its nodes have restarted, and otherwise `resume`",
            )
        elif state.now - self._since >= state.mission.swap_time and self._link.change_battery():
            self._meter.fill()
            if state.now - self._since >= state.mission.swap_time + NOTICED_S:
                state.spent_battery = None
                state.say("battery", "has a fresh battery")
