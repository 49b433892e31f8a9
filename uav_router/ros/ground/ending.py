"""Decides on the ground when a flight is over.

No vehicle can decide that, since each knows only about the peers that it hears.
"""

from collections.abc import Sequence

from uav_router.mission.simulation import Order
from uav_router.onboard.messages import AWAITS_BATTERY, FlightPhase, FlightState
from uav_router.ros.ground.fleet import Fleet, Member
from uav_router.team.messages import Heartbeat

SETTLING_S = 2.0


class Ending:
    """Waits `patience_s` before giving up on a silent vehicle, whose radio may come back."""

    def __init__(
        self, fleet: Fleet, patience_s: float, orders: Sequence[Order] = (), simulated: bool = False
    ) -> None:
        """`orders` are the scripted orders of a simulated operator.

        A real vehicle that is heard to be armed while it waits, or while a person or a failsafe
        flies it, keeps the flight open until it has landed. A `simulated` one does not, since it
        could hover for ever.
        """
        self._fleet, self._patience_s, self._orders = fleet, patience_s, orders
        self._simulated = simulated
        self._settled_at: float | None = None

    def has_come(self, now: float, caught_up: bool = True) -> bool:
        """Whether the flight is over. Call it repeatedly: the fleet must stay settled for a while.

        `caught_up` says that no part of any vehicle's track has still to arrive.
        """
        fleet = self._fleet
        to_come = (order for order in self._orders if order.at + SETTLING_S > fleet.elapsed_s)
        awaited = any(order.may_bring_work(bool(fleet.open_goals)) for order in to_come)
        awaited &= any(
            member.silent_s(now, Heartbeat) < self._patience_s for member in fleet.members
        )
        if awaited or not (
            fleet.started and all(self._is_done(now, member) for member in fleet.members)
        ):
            self._settled_at = None
            return False
        if self._settled_at is None:
            self._settled_at = now
        may_resume = fleet.open_goals and any(_may_resume(member) for member in fleet.members)
        return now - self._settled_at >= (
            SETTLING_S if caught_up and not may_resume else self._patience_s
        )

    def _is_done(self, now: float, member: Member) -> bool:
        if member.silent_s(now) > self._patience_s:
            is_down = self._fleet.members.index(member) in self._fleet.down
            is_off_for_a_change = member.beat and member.beat.standby == AWAITS_BATTERY
            return is_down or not (is_off_for_a_change and self._fleet.open_goals)
        state, beat = member.state, member.beat
        is_heard = member.silent_s(now, FlightState) <= self._patience_s
        is_held = state and state.phase in (FlightPhase.WAITING, FlightPhase.MANUAL)
        if is_heard and is_held and member.armed and not self._simulated:
            return False
        if state and not state.started:
            is_down = self._fleet.members.index(member) in self._fleet.down
            return is_down or not self._fleet.open_goals
        if state and state.phase in (FlightPhase.MANUAL, FlightPhase.SILENT):
            return True
        if beat is None or member.silent_s(now, Heartbeat) > self._patience_s:
            return not (state and state.airborne and state.phase != FlightPhase.PARKED)
        return beat.settled


def _may_resume(member: Member) -> bool:
    """Whether this vehicle might go back to work.

    A person who has taken it over may hand it back. Or it was refused the air for some goals, and
    may yet hear the peers whose consent it needs.
    """
    is_manual = member.state is not None and member.state.phase == FlightPhase.MANUAL
    return is_manual or (member.beat is not None and any(member.beat.refused))
