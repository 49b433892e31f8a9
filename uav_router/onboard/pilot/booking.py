"""Getting the air for one take-off, landing or visit, and keeping it while it is flown."""

import math

from uav_router.airspace.messages import Air, Stage
from uav_router.airspace.timetable import BOOKED_AHEAD_S
from uav_router.airspace.volumes import air_along, delayed, end_of, joined, path_of, prisms_of
from uav_router.files.wording import listed
from uav_router.mission.places import Point3
from uav_router.onboard.pilot.state import PilotState

SHORTEST_LEAD_S, LONGEST_LEAD_S = 0.35, 8.0  # from asking to the start
LOOK_PERIOD_S = 0.19
LATE_S = 0.3
TELL_AFTER_S = 45.0


class Booking:
    """The claim for one take-off, landing or visit.

    Timed air is asked for at the earliest free time, and asked for again if that time is missed.
    """

    def __init__(self, state: PilotState, air: Air, timed: bool) -> None:
        """The times in `air` count from the start of the manoeuvre."""
        self._state, self.air, self.timed = state, air, timed
        self.ticket, self.start = 0, math.inf
        self._lead_s, self._looked_at = SHORTEST_LEAD_S, -math.inf
        self._since, self._told, self.forced = state.now, False, False

    def is_ready(self) -> bool:
        """Whether the air is held and its start time has come. Call it at each tick of a wait."""
        state, air = self._state, self._state.air
        if not self.timed:
            self.ticket = self.ticket or air.ask(state.hovering_air(path_of(self.air)))
            ready = air.holds(self.ticket)
        else:
            if self.ticket and state.clock > self.start + LATE_S * air.holds(self.ticket):
                self._lead_s = min(1.6 * self._lead_s, LONGEST_LEAD_S)
                self._look()
            elif (self.ticket and not air.holds(self.ticket) and self._is_overtaken()) or (
                not self.ticket and state.now - self._looked_at >= LOOK_PERIOD_S
            ):
                self._look()
            ready = air.holds(self.ticket) and state.clock >= self.start
        if not ready:
            self._wait()
        return ready

    def cancel(self) -> None:
        self._state.air.release(self.ticket)
        self.ticket, self.start = 0, math.inf

    def narrow(self, air: Air) -> None:
        """Shrinks a timed booking to `air`, which lies within it and whose times count from now."""
        if self.timed:
            self.air, self.start = air, self._state.clock
            self._state.air.shrink(self.ticket, delayed(air, self.start))

    @property
    def is_running_out(self) -> bool:
        return self.timed and self._state.clock > self.start + end_of(self.air) - LATE_S

    def force(self, path: list[Point3], why: str) -> None:
        """Takes the air along a path without consent, until the battery must be empty."""
        state = self._state
        self.ticket = state.air.ask(state.hovering_air(path), self.ticket, forced=True)
        self.timed = False
        if not self.forced and state.air.standing.spacing.level_m:
            state.say("forced", f"takes air without the consent of the others: {why}")
        self.forced = True

    def _look(self) -> None:
        """Books the earliest free start time, or cancels the claim if none can be granted soon.

        In its own slot the vehicle starts at once. Otherwise it asks, if it hears a majority.
        """
        state, air = self._state, self._state.air
        self._looked_at = state.now
        options = [(state.clock, 0.0, True)] if self._may_need_nobody() else []
        if air.hears_majority:
            # On the ground it hardly books ahead. It can wait until the vehicle before it has
            # lifted off, and so holds less air.
            ahead_s = BOOKED_AHEAD_S if state.telemetry.armed else 2 * LOOK_PERIOD_S
            options += [(state.clock + self._lead_s, ahead_s, False)]
        others = air.taken(state.clock, self.ticket) if options else []
        taken = joined([prisms_of(other.air) for other in others])
        for soonest, ahead_s, alone in options:
            start = air.standing.spacing.soonest_delay(prisms_of(self.air), taken, soonest)
            if start <= soonest + ahead_s and air.can_be_granted(
                wanted := delayed(self.air, start), alone
            ):
                self.ticket, self.start = air.ask(wanted, self.ticket), start
                return
            if start > soonest + ahead_s:
                self._looked_at = (
                    state.now + min(start - soonest - ahead_s, 1.0) * state.telemetry.armed
                )
        self.cancel()

    def _is_overtaken(self) -> bool:
        claim = self._state.air.protocol.claim_of(self.ticket)
        waits = claim is not None and claim.stage == Stage.WAITING
        return waits and self._state.now - self._looked_at >= LOOK_PERIOD_S

    def _may_need_nobody(self) -> bool:
        """Whether the air might need nobody's consent. This quick test saves the geometry while the
        vehicle's slot is far off."""
        state, standing = self._state, self._state.air.standing
        if state.vehicle not in standing.timetable.users:
            return standing.exists or not standing.spacing.level_m
        start, end = standing.timetable.slot(state.vehicle, state.clock)
        return state.air.slots_from[state.vehicle] <= start <= state.clock <= end - end_of(self.air)

    def _wait(self) -> None:
        state, air = self._state, self._state.air
        if self.timed and not air.hears_majority:
            state.needs_slot_until = state.now + 1
        if self._told or state.now - self._since < TELL_AFTER_S:
            return
        self._told, anywhen = True, air_along(path_of(self.air))
        holders = {p.vehicle for p in air.taken(state.clock) if air.conflict(anywhen, p.air)}
        names = listed(state.mission.vehicles[peer].id for peer in sorted(holders))
        if holders:
            state.say("air", f"waits for air that is held by {names}")
        elif not air.can_be_granted(anywhen):
            ending = (
                ", so it waits for its slot"
                if state.vehicle in air.standing.timetable.users
                else ""
            )
            state.say("air", f"does not hear all whose consent it needs{ending}")
        else:
            state.say("air", "has asked for air, and has not had the consent that it needs")
